"""Whether a data folder holds what a test needs. Our own commands often fill only part of one."""

# What a whole copy has. The hours can be rebuilt for single patients, but chb01-day cannot.
PARTS = {
    "bonn": [f"bonn/{letter}.zip" for letter in "ZONFS"],
    "delhi": ["delhi/delhi.zip"],
    "chbmit-hours": ["chbmit-hours/chb01-day", "chbmit-hours/seizure-records"],
}


def absence(folder, name):
    """What is missing for ``name``, a path in the data folder, or None."""
    assert name.split("/")[0] != "chbmit" or "." in name, "name a file, or use `summaries`"
    for part in PARTS.get(name, [name]):
        if not (folder / part).exists():
            return f"no {part}"
    return None
