"""What a process is using, as Linux tells it."""

import os
from pathlib import Path

IS_KNOWN = Path("/proc/self/status").exists()


def megabytes(process="self", figure="VmRSS"):
    return int(Path(f"/proc/{process}/status").read_text().partition(f"{figure}:")[2].split()[0]) * 1024 / 1e6


def processor_seconds(process):
    fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
