"""The part of scripts/bench that uses a broker."""

import json
import socket
import time
from pathlib import Path
from typing import TYPE_CHECKING

from measure import Watched, Word, table

if TYPE_CHECKING:
    from bench import Bench

PROBES = 6
WHOLE = ["--from-start", "--until-end"]


def measure(bench: "Bench", flowfold: Path) -> None:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    log, data = bench.work / "broker.log", bench.work / "broker"
    broker = Watched([flowfold.with_name("kafka-local"), port, data], log)
    try:
        while "Kafka is at" not in log.read_text():
            if time.perf_counter() - broker.began > 300:
                raise SystemExit(f"bench: the broker did not start:\n{log.read_text()}")
            time.sleep(0.2)
        sizes(bench, flowfold, f"kafka://127.0.0.1:{port}", data / "logs")
        speed(bench, flowfold, f"kafka://127.0.0.1:{port}")
    finally:
        broker.process.terminate()
        broker.wait()


def sizes(bench: "Bench", flowfold: Path, cluster: str, logs: Path) -> None:
    """What the broker's own log files hold."""
    flows, settings, rows = bench.work / "flows.ipfix", bench.work / "client.properties", []
    count = bench.stats("export", "-r", bench.captures[0], "--plain", "-o", flows)["meter"]["records"]
    forms: dict[str, list[Word]] = {"folded": ["relay"], "plain": ["relay", "--plain"], "JSON": ["collect", "--format", "json"]}
    for name, command in forms.items():
        row = [name]
        for compression in ("none", "zstd"):
            settings.write_text(f"compression.type={compression}\n")
            topic = f"{name}.{compression}"
            bench.run(flowfold, *command, flows, "--kafka-config", settings, "-o", f"{cluster}/{topic}")
            row.append(f"{sum(file.stat().st_size for file in logs.glob(f'{topic}-*/*.log')) / count:.1f}")
        rows.append(row)
    table(f"Kafka: octets for each of {count:,} flows", ["", "as sent", "compression.type=zstd"], rows)


def speed(bench: "Bench", flowfold: Path, cluster: str) -> None:
    flows = sum(bench.stats("export", "-r", bench.captures[0], "--domain", domain, "-o", f"{cluster}/flows")["meter"]["records"]
                for domain in range(PROBES))
    reports = sum(bench.stats("export", "-r", bench.captures[0], "--records", "owd", "--select", "hash:1/4", "-o",
                              f"{cluster}/{point}")["meter"]["records"] for point in "ab")
    aggregate: list[Word] = ["relay", f"{cluster}/flows", "--aggregate", "sourceAddress", "--interval", "1s"]
    pair: list[Word] = ["owd", f"{cluster}/a", f"{cluster}/b", "--window", "200ms"]
    rows = []
    for name, records, job in (("aggregate", flows, aggregate), ("owd", reports, pair)):
        results = set()
        for workers in (0, 1, 2):
            group = f"{name}-{workers}"
            began = time.perf_counter()
            running = [Watched([flowfold, *job, *WHOLE, *(["--group", group] if workers else []), "-o", f"{cluster}/{group}"],
                               bench.work / f"worker-{nth}.log") for nth in range(max(1, workers))]
            costs = [worker.wait() for worker in running]
            seconds, cpu = time.perf_counter() - began, sum(cost.cpu_seconds for cost in costs)
            read = bench.stats("relay", f"{cluster}/{group}", *WHOLE, "--plain", "-o", "/dev/null")["collector"]
            results.add(read["records"] - read["optionsRecords"])
            rows.append([f"{name}, " + ("no --group", "one worker", "two workers")[workers], f"{records:,}", f"{seconds:.1f}",
                         f"{records / seconds:,.0f}", f"{records / cpu:,.0f}", f"{max(cost.anonymous_mb for cost in costs):.0f}"])
        if len(results) > 1:
            raise SystemExit(f"bench: the runs of {name} wrote different numbers of records: {json.dumps(sorted(results))}")
    table("Kafka: topic to topic, with the broker on the same cores",
          ["", "records", "seconds", "records a second", "a CPU second", "anonymous MB"], rows)
