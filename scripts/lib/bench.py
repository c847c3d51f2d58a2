"""The measurements of scripts/bench; docs/performance.md says what each means."""

import argparse
import json
import os
import re
import socket
import statistics
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import delay
import flows
import kafka
import live
import made_trace
from measure import Cost, Watched, Word, table

ROOT = Path(__file__).resolve().parents[2]
FLOWFOLD = ROOT / "scripts" / "flowfold"
ROUNDS = 3
EXPORTERS = 200


class Bench:
    def __init__(self, captures: list[Path], work: Path) -> None:
        self.captures, self.work = captures, work

    def run(self, *command: Word) -> Cost:
        return Watched(command, self.work / "log").wait()

    def stats(self, *arguments: Word) -> Any:
        self.run(FLOWFOLD, *arguments, "--stats", self.work / "stats.json")
        return json.loads((self.work / "stats.json").read_text())

    def medians(self, commands: list[list[Word]]) -> list[Cost]:
        """Taking turns spreads the machine's own ups and downs over all of them."""
        rounds = [[self.run(*command) for command in commands] for _ in range(ROUNDS)]
        return [Cost(*map(statistics.median, zip(*runs))) for runs in zip(*rounds)]

    def aggregation(self) -> None:
        flows.aggregation(self, FLOWFOLD)

    def accuracy(self) -> None:
        flows.accuracy(self, FLOWFOLD)

    def reading(self) -> None:
        flows.reading(self, FLOWFOLD)

    def kafka(self) -> None:
        kafka.measure(self, FLOWFOLD)

    def delay(self) -> None:
        delay.measure(self, FLOWFOLD)

    def softflowd(self, capture: Path, port: int, *more: Word) -> list[Word]:
        return ["softflowd", "-d", "-r", capture, "-v", 10, "-m", 2_000_000, "-n", f"127.0.0.1:{port}",
                "-c", "none", "-p", self.work / "pid", *more]

    def speed(self) -> None:
        capture, out = self.captures[0], self.work / "out.ipfix"
        packets = self.stats("export", "-r", capture, "-o", out)["meter"]["packets"]
        tenth = self.work / "tenth.pcap"
        self.run("editcap", "-F", "nsecpcap", "-r", capture, tenth, f"1-{max(1, packets // 10)}")
        with socket.socket(type=socket.SOCK_DGRAM) as unread:
            unread.bind(("127.0.0.1", 0))
            commands: dict[str, list[Word]] = {
                "softflowd": self.softflowd(capture, unread.getsockname()[1]),
                "nfpcapd": ["nfpcapd", "-r", capture, "-w", self.work],
                "flowfold": [FLOWFOLD, "export", "-r", capture, "-o", out],
                "flowfold --plain": [FLOWFOLD, "export", "-r", capture, "-o", out, "--plain"],
                "flowfold --records owd": [FLOWFOLD, "export", "-r", capture, "-o", out, "--records", "owd"],
                "flowfold, a tenth of the packets": [FLOWFOLD, "export", "-r", tenth, "-o", out],
                "flowfold, the README's sample": [FLOWFOLD, "export", "-r", ROOT / "samples" / "web.pcap", "-o", out],
            }
            costs = self.medians(list(commands.values()))
        peer = min(cost.seconds for cost in costs[:2])
        table(f"Speed: {packets:,} packets of {capture.name}, median of {ROUNDS} runs",
              ["", "seconds", "CPU seconds", "anonymous MB", "times the faster peer"],
              [[name, f"{cost.seconds:.2f}", f"{cost.cpu_seconds:.2f}", f"{cost.anonymous_mb:.0f}",
                "" if "," in name else f"{peer / cost.seconds:.1f}"] for name, cost in zip(commands, costs)])

    def sizes(self) -> None:
        rows = []
        for kind in ("flows", "owd"):
            for capture in self.captures:
                folded, plain = self.work / "folded", self.work / "plain"
                sent = self.stats("export", "-r", capture, "--records", kind,
                                  "-o", folded, "-o", f"{plain}?plain")["destinations"][0]
                octets = [sent["plainOctets"], sent["plainOctets"] - sent["savedByNarrowing"], sent["octets"],
                          zstd_size(plain), zstd_size(folded)]
                rows.append([f"{capture.name}, {kind}", f"{sent['records']:,}",
                             *(f"{size / max(1, sent['records']):.1f}" for size in octets),
                             self.softflowd_size(capture) if kind == "flows" else ""])
        table("Sizes: octets a record, all overhead included",
              ["", "records", "plain", "narrowed", "folded", "zstd of plain", "zstd of folded", "softflowd"], rows)

    def softflowd_size(self, capture: Path) -> str:
        """Over TCP, so that none of it is lost; with times as fine as ours."""
        out = self.work / "softflowd.ipfix"
        with socket.create_server(("127.0.0.1", 0)) as server:
            command = self.softflowd(capture, server.getsockname()[1], "-P", "tcp", "-A", "milli")
            exporter = Watched(command, self.work / "log")
            server.settimeout(10)
            try:
                with server.accept()[0] as connection:
                    out.write_bytes(connection.makefile("rb").read())
            except TimeoutError:
                out.write_bytes(b"")
            exporter.process.wait()
        read = self.stats("relay", out, "--plain", "-o", "/dev/null")["collector"]
        count = read["records"] - read["optionsRecords"]
        return f"{read['octets'] / count:.1f}" if count else "none"

    def live(self) -> None:
        if os.geteuid() != 0:
            print("\nLive: left out, since its network namespace needs root.")
            return
        live.measure(FLOWFOLD, own_trace(), self.work)

    def scale(self) -> None:
        once = self.work / "once.ipfix"
        records = self.stats("export", "-r", self.captures[0], "--plain", "-o", once)["meter"]["records"]
        rows = []
        for times in (2, 20):
            longer = self.work / "longer.ipfix"
            with longer.open("wb") as out:
                for _ in range(times):
                    out.write(once.read_bytes())
            cost = self.run(FLOWFOLD, "relay", longer, "-o", "/dev/null")
            rows.append([f"{records * times:,}", f"{cost.seconds:.2f}", f"{cost.anonymous_mb:.0f}"])
        table("Scale: relay folding the same flows, repeated", ["records", "seconds", "anonymous MB"], rows)

    def exporters(self) -> None:
        trace, stream, log = self.work / "small.pcap", self.work / "small.ipfix", self.work / "relay.log"
        made_trace.write(trace, 200_000, 1000)
        each = self.stats("export", "-r", trace, "-o", stream)["meter"]["records"]
        stats = self.work / "relay.json"
        relay = Watched([FLOWFOLD, "relay", "tcp://127.0.0.1:0", "-o", self.work / "all.ipfix", "--stats", stats], log)
        try:
            while not (found := re.search(r"Listening on \S+:(\d+)", log.read_text())):
                if time.perf_counter() - relay.began > 30:
                    raise SystemExit(f"bench: the relay did not start:\n{log.read_text()}")
                time.sleep(0.05)
            connections = [socket.create_connection(("127.0.0.1", int(found[1]))) for _ in range(EXPORTERS)]
            senders = [threading.Thread(target=send, args=(one, stream.read_bytes())) for one in connections]
            for sender in senders:
                sender.start()
            for sender in senders:
                sender.join()
        finally:
            relay.process.terminate()
        cost = relay.wait()
        counts = json.loads(stats.read_text())
        written = self.stats("relay", self.work / "all.ipfix", "--plain", "-o", "/dev/null")["collector"]
        lost = EXPORTERS * each - (written["records"] - written["optionsRecords"])
        table(f"Exporters: {EXPORTERS} folded TCP streams at once into one relay, folded again",
              ["records sent", "received", "lost", "seconds", "anonymous MB"],
              [[f"{EXPORTERS * each:,}", f"{counts['collector']['records']:,}", f"{lost:,}",
                f"{cost.seconds:.1f}", f"{cost.anonymous_mb:.0f}"]])


def send(connection: socket.socket, stream: bytes) -> None:
    with connection:
        connection.sendall(stream)
        connection.shutdown(socket.SHUT_WR)
        connection.recv(1)


def zstd_size(path: Path) -> int:
    return len(subprocess.run(["zstd", "--stdout", path], check=True, capture_output=True).stdout)


def own_trace() -> Path:
    path = ROOT / "build" / "bench" / "made.pcap"
    if not path.exists():
        print(f"Making {path}, once.", flush=True)
        path.parent.mkdir(parents=True, exist_ok=True)
        made_trace.write(path, 5_000_000, 20_000)
    return path


def main() -> None:
    parts = ["speed", "sizes", "scale", "reading", "delay", "aggregation", "accuracy", "kafka", "exporters", "live"]
    parser = argparse.ArgumentParser(prog="scripts/bench")
    parser.add_argument("--only", choices=parts)
    parser.add_argument("captures", nargs="*", type=Path, metavar="CAPTURE")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="flowfold-bench") as work:
        bench = Bench(arguments.captures or ([] if arguments.only in ("exporters", "live") else [own_trace()]), Path(work))
        for part in [arguments.only] if arguments.only else parts:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
