"""How made-up patients, and the results that come from them, are told from real ones.

``make rehearse`` passes made-up CHB-MIT patients off as real, in order to reach the verdicts.
"""

import os

MADE_UP_MARKER = "MADE-UP.txt"  # an entry in the list of checksums that its server sends
NOTICE = "This is a rehearsal. Its CHB-MIT recordings are made up, so its verdicts mean nothing."


def is_rehearsal() -> bool:
    return os.environ.get("EEGCORE_REHEARSAL") == "1"
