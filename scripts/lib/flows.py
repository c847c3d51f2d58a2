"""The parts of scripts/bench that select and aggregate flows."""

import json
import socket
import subprocess
import time
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from measure import Watched, Word, table

if TYPE_CHECKING:
    from bench import Bench

KEYS = {"proto": "protocolIdentifier", "srcip": "sourceAddress", "srcip,dstip": "sourceAddress,destinationAddress"}
TECHNIQUES = [
    [],
    ["--select", "count:1/100"],
    ["--select-flows", "count:1/10"],
    ["--select-flows", "smart:100k"],
    ["--select-flows", "smart:1M"],
    ["--select-flows", "top:2000/1s"],
    ["--admit", "sample-and-hold:400k"],
    ["--admit", "multistage:20k"],
    ["--admit", "frequent:20k"],
    ["--admit", "lossy:0.002%,error=0.001%"],
    ["--max-flows", "20k", "--when-full", "discard-smallest"],
    ["--aggregate", "sourceAddress"],
]
TALKERS = 100


def both_forms(bench: "Bench", flowfold: Path, at_least: int) -> tuple[Path, Path, int]:
    """The capture's flows, cut short until there are that many: as plain IPFIX, and as nfcapd stores them."""
    plain, stored = bench.work / "flows.ipfix", bench.work / f"nfcapd-{at_least}"
    for timeout_ms in (300_000, 1000, 300, 200, 150, 100, 70, 50, 30, 20, 10, 5, 1):
        count = bench.stats("export", "-r", bench.captures[0], "--active-timeout", f"{timeout_ms}ms", "--plain", "-o", plain)
        if count["meter"]["records"] >= at_least:
            break
    stored.mkdir()
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    nfcapd = Watched(["nfcapd", "-b", "127.0.0.1", "-p", port, "-B", 8 << 20, "-t", 3600, "-w", stored], bench.work / "nfcapd.log")
    try:
        time.sleep(1)
        bench.run(flowfold, "relay", plain, "--plain", "--max-rate", "60Mbit", "-o", f"udp://127.0.0.1:{port}")
        time.sleep(1)
    finally:
        nfcapd.process.terminate()
    nfcapd.wait()
    theirs = subprocess.run(["nfdump", "-R", stored, "-I"], check=True, capture_output=True, text=True).stdout
    if f"Flows: {count['meter']['records']}\n" not in theirs:
        print("\nnfcapd lost some flows, so nfdump has less to do than flowfold.")
    return plain, stored, count["meter"]["records"]


def aggregation(bench: "Bench", flowfold: Path) -> None:
    plain, stored, flows = both_forms(bench, flowfold, 1_000_000)
    few, out, rows = bench.work / "few.ipfix", bench.work / "out", []
    bench.run(flowfold, "export", "-r", flowfold.parents[1] / "samples" / "web.pcap", "--plain", "-o", few)
    for theirs, ours in KEYS.items():
        options: list[Word] = ["--aggregate", ours, "--plain", "-o", out]
        keys = bench.stats("relay", plain, *options)["aggregator"]["records"]
        peer, own, start = bench.medians([["nfdump", "-R", stored, "-A", theirs, "-w", out],
                                          [flowfold, "relay", plain, *options], [flowfold, "relay", few, *options]])
        rows.append([theirs, f"{keys:,}", f"{peer.seconds:.2f}", f"{own.seconds - start.seconds:.2f}", f"{start.seconds:.2f}",
                     f"{peer.seconds / (own.seconds - start.seconds):.1f}", f"{own.anonymous_mb:.0f}"])
    table(f"Aggregation: {flows:,} flows, file to file",
          ["by", "keys", "nfdump seconds", "flowfold seconds", "and start-up", "times nfdump", "anonymous MB"], rows)


def reading(bench: "Bench", flowfold: Path) -> None:
    plain, stored, flows = both_forms(bench, flowfold, 2_000_000)
    folded = bench.work / "folded.ipfix"
    bench.run(flowfold, "relay", plain, "-o", folded)
    quietly: list[Word] = ["sh", "-c", 'exec "$@" >/dev/null', "-"]
    commands: dict[str, list[Word]] = {
        "ipfixDump --stats, of the plain form": ["ipfixDump", "--stats", "--in", plain],
        "flowfold relay --plain": [flowfold, "relay", folded, "--plain", "-o", bench.work / "out"],
        "nfdump -o json": [*quietly, "nfdump", "-R", stored, "-o", "json"],
        "flowfold collect --format json": [*quietly, flowfold, "collect", folded, "--format", "json"],
    }
    costs = bench.medians(list(commands.values()))
    table(f"Reading: {flows:,} folded flows", ["", "seconds", "times the peer"],
          [[name, f"{cost.seconds:.2f}", f"{costs[nth - nth % 2].seconds / cost.seconds:.1f}"]
           for nth, (name, cost) in enumerate(zip(commands, costs))])


def accuracy(bench: "Bench", flowfold: Path) -> None:
    out, rows, truth = bench.work / "out.ipfix", [], Counter[str]()
    for technique in TECHNIQUES:
        sent = bench.stats("export", "-r", bench.captures[0], "--seed", 1, *technique, "-o", out)["destinations"][0]
        text = subprocess.run([flowfold, "collect", out, "-q", "--aggregate", "sourceAddress", "--format", "json"],
                              check=True, capture_output=True, text=True).stdout
        estimate = Counter[str]()
        for record in map(json.loads, text.splitlines()):
            scale = record.get("samplingInterval", 10 if technique[1:] == ["count:1/10"] else 1)
            estimate[record.get("sourceIPv4Address") or record["sourceIPv6Address"]] += scale * record["octetDeltaCount"]
        truth = truth or estimate
        errors = [abs(estimate[host] / octets - 1) for host, octets in truth.most_common(TALKERS)]
        rows.append([" ".join(technique) or "everything", f"{sent['octets']:,}",
                     f"{estimate.total() / truth.total() - 1:+.1%}", f"{sum(errors) / len(errors):.1%}"])
    table("Accuracy against octets exported",
          ["", "octets", "error of the total", f"mean error of the top {TALKERS} sources"], rows)
