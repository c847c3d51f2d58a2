"""Live capture: the made trace is replayed into a veth pair, in a network namespace of its own."""

import json
import os
import re
import signal
import subprocess
import time
from pathlib import Path
from typing import Callable

from measure import Watched, Word, table

PACKETS = 2_000_000
SETTLE_SECONDS = 3
IDLE_SECONDS = 10


def cpu_seconds(pid: int) -> float:
    ticks = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def measure(flowfold: Path, trace: Path, work: Path) -> None:
    namespace = f"flowfold-bench-{os.getpid()}"
    inside: list[Word] = ["ip", "netns", "exec", namespace]
    stats, log, control = work / "live.json", work / "live.log", work / "control"
    ours: list[Word] = [flowfold, "export", "-i", "in", "-o", work / "live.ipfix", "--stats", stats]

    def in_log(pattern: str) -> Callable[[], int]:
        return lambda: int(re.findall(pattern, log.read_text())[-1])

    def in_stats() -> int:
        return int(json.loads(stats.read_text())["meter"]["packets"])

    probes: dict[str, tuple[list[Word], Callable[[], int]]] = {
        "softflowd": (["softflowd", "-d", "-i", "in", "-v", 10, "-m", 500_000, "-n", "127.0.0.1:4739",
                       "-c", control, "-p", work / "pid"], in_log(r"Packets processed: (\d+)")),
        "nfpcapd": (["nfpcapd", "-i", "in", "-w", work], in_log(r"Packets: (\d+)")),
        "flowfold": (ours, in_stats),
        "flowfold --capture pcap4j": ([*ours, "--capture", "pcap4j"], in_stats),
    }
    subprocess.run(["ip", "netns", "add", namespace], check=True)
    try:
        subprocess.run([*map(str, inside), "sh", "-ec", """
            echo 1 >/proc/sys/net/ipv6/conf/default/disable_ipv6
            ip link add in type veth peer name out
            for link in lo in out; do ip link set $link up; done"""], check=True)
        rows = []
        for name, (command, counted) in probes.items():
            probe = Watched([*inside, *command], log)
            try:
                time.sleep(SETTLE_SECONDS)
                before = cpu_seconds(probe.process.pid)
                time.sleep(IDLE_SECONDS)
                idle = (cpu_seconds(probe.process.pid) - before) / IDLE_SECONDS
                subprocess.run([*map(str, inside), "tcpreplay", "--topspeed", "--preload-pcap", "-i", "out",
                                f"--limit={PACKETS}", trace], check=True, capture_output=True)
                time.sleep(SETTLE_SECONDS)
                if name == "softflowd":
                    # It tells its counts only when asked, and exports its open flows only so.
                    told = subprocess.check_output(["softflowctl", "-c", control, "statistics"], text=True)
                    subprocess.run(["softflowctl", "-c", control, "shutdown"], check=True, capture_output=True)
                    time.sleep(SETTLE_SECONDS)
                    log.write_text(told)
            finally:
                os.kill(probe.process.pid, signal.SIGTERM)
            cost = probe.wait(any_status=True)
            rows.append([name, f"{PACKETS - counted():,}", f"{cost.cpu_seconds:.2f}", f"{idle:.1%}"])
    finally:
        subprocess.run(["ip", "netns", "delete", namespace], check=True)
    table(f"Live: {PACKETS:,} packets from tcpreplay --topspeed",
          ["", "packets lost", "CPU seconds", "of a core when idle"], rows)
