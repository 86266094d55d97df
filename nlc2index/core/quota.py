"""Reads the processor quota that Linux's control groups set for a container.

A container with a quota of two processors still sees all the cores of its host. A thread for each of them
would only be throttled.
"""

from __future__ import annotations

import os
from collections.abc import Iterator


def processor_quota(root: str = "/") -> int | None:
    """Return the least quota on this process in whole processors, rounded up, or None if it has none."""
    quotas = (_quota_in(folder) for folder in _group_folders(root))
    return min((quota for quota in quotas if quota), default=None)


def _group_folders(root: str) -> Iterator[str]:
    """Yield the folder of each group that controls this process's processor time, and of each above it."""
    for line in _text(root, "proc/self/cgroup").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers and "cpu" not in controllers.split(","):
            continue
        # Version 2 has one tree and names no controller. A container may see its own group as the top.
        for tree in {controllers, "cpu"} if controllers else {""}:
            steps = [step for step in path.split("/") if step not in ("", "..")]
            for depth in range(len(steps) + 1):
                yield os.path.join(root, "sys/fs/cgroup", tree, *steps[:depth])


def _quota_in(folder: str) -> int | None:
    """Return one group's quota, from the file of version 2 or else from the two of version 1."""
    text = _text(folder, "cpu.max") or _text(folder, "cpu.cfs_quota_us") + _text(folder, "cpu.cfs_period_us")
    try:
        allowed, period = map(int, text.split())
    except ValueError:  # The files are missing, or say "max".
        return None
    return -(-allowed // period) if allowed > 0 and period > 0 else None


def _text(folder: str, name: str) -> str:
    try:
        with open(os.path.join(folder, name), "rb") as file:
            return os.fsdecode(file.read())
    except OSError:
        return ""
