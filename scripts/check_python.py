"""Stop at once, with the reason, if our packages have no wheels for this Python."""

import platform
import sys
import sysconfig

OLDEST, NEWEST, NEWEST_ON_INTEL_MACS = (3, 11), (3, 14), (3, 13)


def objection(version: tuple, build: str) -> str:
    """Why eegcore cannot be installed in such a Python, or an empty text if it can."""
    if build == "win-arm64":
        return "pyarrow has no wheels for Windows on ARM. Install Python for x64, which runs there."
    on_intel_mac = build == "darwin-x86_64"
    newest = NEWEST_ON_INTEL_MACS if on_intel_mac else NEWEST
    if OLDEST <= version <= newest:
        return ""
    oldest_name, newest_name, name = (f"{a}.{b}" for a, b in (OLDEST, newest, version))
    return (
        f"eegcore needs Python {oldest_name} to {newest_name}"
        f"{' on an Intel Mac' if on_intel_mac else ''}, and this is {name}. Install one of those "
        f"and name it, as in `make book PYTHON=python{newest_name}`, or `py -{newest_name}` on "
        "Windows."
    )


def this_build() -> str:
    # A Python for Macs may be built for both processors, so ask which one it runs on.
    return f"darwin-{platform.machine()}" if sys.platform == "darwin" else sysconfig.get_platform()


if __name__ == "__main__":
    sys.exit(objection(sys.version_info[:2], this_build()) or 0)
