"""The correlator's part of scripts/bench: a capture against a later copy of itself."""

import subprocess
from pathlib import Path
from typing import TYPE_CHECKING

from measure import table

if TYPE_CHECKING:
    from bench import Bench

DELAY_SECONDS = 0.012
PIECE_PACKETS = 1_000_000


def measure(bench: "Bench", flowfold: Path) -> None:
    def shifted(capture: Path, seconds: float, *packets: str) -> Path:
        copy = bench.work / f"{capture.stem}+{seconds}.pcap"
        subprocess.run(["editcap", "-F", "pcap", "-t", str(seconds), *(["-r"] if packets else []), capture, copy, *packets],
                       check=True)
        return copy

    def row(name: str, near: list[Path], *options: str) -> list[str]:
        far = [shifted(capture, DELAY_SECONDS) for capture in near]
        reports = [bench.work / "near.ipfix", bench.work / "far.ipfix"]
        for captures, out in zip((near, far), reports):
            bench.run(flowfold, "export", "-r", *captures, "--records", "owd", "-o", out)
        pairs = bench.stats("owd", *reports, *options)["legs"][0]["pairedPackets"]
        cost = bench.medians([[flowfold, "owd", *reports, *options]])[0]
        for capture in far:
            capture.unlink()
        return [name, f"{pairs:,}", f"{cost.seconds:.2f}", f"{pairs / cost.seconds:,.0f}", f"{cost.anonymous_mb:.0f}"]

    rows = [row("the whole capture", bench.captures[:1])]
    piece = shifted(bench.captures[0], 0, f"1-{PIECE_PACKETS}")
    span = float(subprocess.run(["capinfos", "-uTr", piece], check=True, capture_output=True).stdout.split()[-1])
    pieces = [shifted(piece, round(number * (span + 0.5), 3)) for number in range(10)]
    rows.append(row("its first million, --window 200ms", pieces[:1], "--window", "200ms"))
    rows.append(row("that ten times over", pieces, "--window", "200ms"))
    table("Delay: owd on two folded files", ["", "pairs", "seconds", "pairs a second", "anonymous MB"], rows)
