"""Peak memory of this process."""

import sys
from pathlib import Path

import psutil


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return float(psutil.Process().memory_info().peak_wset / 2**20)
    if psutil.LINUX:  # there, getrusage would give the parent's peak if that is higher
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
