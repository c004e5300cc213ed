"""Peak memory of a process."""

import sys
from pathlib import Path

import psutil


def peak_megabytes(pid: int | None = None) -> float:
    """Of this process, or of another. Where the system keeps no peak of another, it is its present size."""
    process = psutil.Process(pid)
    if sys.platform == "win32":
        return float(process.memory_info().peak_wset / 2**20)
    if psutil.LINUX:  # there, getrusage would give the parent's peak if that is higher
        return int(Path(f"/proc/{process.pid}/status").read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    import resource

    return (process.memory_info().rss if pid else resource.getrusage(resource.RUSAGE_SELF).ru_maxrss) / 2**20
