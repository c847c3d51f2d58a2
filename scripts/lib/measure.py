"""Runs whole processes, and takes their time and memory."""

import os
import re
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import NamedTuple, Sequence

Word = str | Path | int


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    anonymous_mb: float


class Watched:
    """A process whose anonymous memory is sampled until it ends."""

    def __init__(self, command: Sequence[Word], log: Path) -> None:
        self.log, self.peak_kb, self.began = log, 0, time.perf_counter()
        with log.open("w") as out:
            self.process = subprocess.Popen([str(word) for word in command], stdin=subprocess.DEVNULL,
                                            stdout=out, stderr=out)
        self.over = threading.Event()
        threading.Thread(target=self._sample, daemon=True).start()

    def _sample(self) -> None:
        while not self.over.wait(0.05):
            try:
                found = re.search(r"RssAnon:\s+(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())
            except OSError:
                return
            self.peak_kb = max(self.peak_kb, int(found[1]) if found else 0)

    def wait(self, any_status: bool = False) -> Cost:
        _, status, usage = os.wait4(self.process.pid, 0)
        seconds = time.perf_counter() - self.began
        self.over.set()
        self.process.returncode = os.waitstatus_to_exitcode(status)
        if self.process.returncode != 0 and not any_status:
            sys.exit(f"bench: {self.process.args!r} failed:\n{self.log.read_text()}")
        return Cost(seconds, usage.ru_utime + usage.ru_stime, self.peak_kb * 1024 / 1e6)


def table(title: str, heading: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    widths = [max(len(row[column]) for row in [heading, *rows]) for column in range(len(heading))]
    print(f"\n{title}")
    for row in [heading, *rows]:
        cells = [cell.rjust(width) for cell, width in zip(row, widths)]
        print("  " + "  ".join([row[0].ljust(widths[0]), *cells[1:]]), flush=True)
