"""Runs flowfold in a folder under a small heap, and checks what must hold of every run."""

import json
import os
import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, SupportsBytes

MIB = 1 << 20
HEAP = 128 * MIB
TIMEOUT_SECONDS = 10
DAMAGED = 1
REFUSED = 2
CRASH = re.compile(r"^\s+at [\w.$/]+\(|Exception in thread|internal error|out of memory|OutOfMemory", re.MULTILINE)


def equal(found: object, expected: object) -> None:
    assert found == expected, f"expected {expected!r:.300}, found {found!r:.300}"


@dataclass(frozen=True)
class Run:
    out: str
    err: str
    stats: dict[str, Any]

    def rows(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.out.splitlines()]

    def counted(self, member: str, **expected: int) -> None:
        """Checks counters of --stats; if the member is a list, in each of its items."""
        groups = self.stats[member] if isinstance(self.stats[member], list) else [self.stats[member]]
        assert groups, f"there are no {member}"
        for group in groups:
            equal({name: group[name] for name in expected}, expected)

    def said(self, words: str) -> None:
        assert words in self.err, f"{words!r} is not in {self.err!r:.300}"


@dataclass(frozen=True)
class Rig:
    flowfold: Path
    folder: Path

    def write(self, name: str, content: SupportsBytes) -> str:
        (self.folder / name).write_bytes(bytes(content))
        return name

    def read(self, name: str) -> bytes:
        return (self.folder / name).read_bytes()

    def start(self, *arguments: str) -> subprocess.Popen[bytes]:
        environment = os.environ | {"FLOWFOLD_JAVA_OPTS": f"-Xmx{HEAP // MIB}m"}
        return subprocess.Popen([self.flowfold, *arguments], cwd=self.folder, env=environment,
                                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def run(self, *arguments: str, status: int = 0) -> Run:
        stats = self.folder / "stats.json"
        stats.unlink(missing_ok=True)
        with self.start(*arguments, "--stats", stats.name) as process:
            try:
                out, err = (each.decode() for each in process.communicate(timeout=TIMEOUT_SECONDS))
            except subprocess.TimeoutExpired:
                process.kill()
                raise AssertionError(f"{arguments[0]} took over {TIMEOUT_SECONDS} s") from None
        crash = CRASH.search(err)
        assert not crash, f"{arguments[0]} crashed: {err[crash.start():]!r:.200}"
        assert process.returncode == status, f"{arguments[0]} gave {process.returncode}, not {status}: {err!r:.300}"
        return Run(out, err, json.loads(stats.read_text()) if stats.exists() else {})

    def collect(self, ipfix: SupportsBytes, *options: str, form: str = "json", status: int = 0) -> Run:
        return self.run("collect", self.write("in.ipfix", ipfix), "--format", form, *options, status=status)

    def relay(self, ipfix: SupportsBytes, *options: str) -> Run:
        """Writes folded.ipfix and plain.ipfix."""
        outputs = ("-o", "folded.ipfix", "-o", "plain.ipfix?plain")
        return self.run("relay", self.write("in.ipfix", ipfix), *outputs, *options)

    def inspect(self, ipfix: SupportsBytes) -> Run:
        return self.run("inspect", self.write("in.ipfix", ipfix))

    def export(self, capture: bytes, *options: str, status: int = 0) -> Run:
        return self.run("export", "-r", self.write("in.pcap", capture), *options, status=status)

    def owd(self, first: SupportsBytes, second: SupportsBytes, *options: str) -> Run:
        return self.run("owd", self.write("a.ipfix", first), self.write("b.ipfix", second), *options)


Case = Callable[[Rig], None]
CASES: dict[str, Case] = {}


def case(function: Case) -> Case:
    CASES[function.__name__] = function
    return function
