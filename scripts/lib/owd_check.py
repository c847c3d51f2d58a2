"""The traffic of scripts/test-owd, and its verdict."""

import json
import signal
import socket
import statistics
import struct
import sys
import time
from pathlib import Path

ADDRESS = ("198.51.100.1", 9000)
# Two captures of one packet are stamped one after the other.
TOLERANCE_NS = 50_000


def echo() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind(ADDRESS)
        print("ready", file=sys.stderr, flush=True)
        while True:
            server.sendto(*server.recvfrom(2000))


def send(count: int) -> None:
    """A packet's length is its number, since that is all that a report shows of it."""
    clients = [socket.socket(type=socket.SOCK_DGRAM) for _ in range(2)]
    for number in range(count):
        clients[number % 2].sendto(bytes(number // 2), ADDRESS)
        time.sleep(0.001)
    time.sleep(0.5)


def times(capture: Path) -> dict[tuple[int, int, int], int]:
    data, at, found = capture.read_bytes(), 24, {}
    while at < len(data):
        seconds, nanos, length, _ = struct.unpack_from("=IIII", data, at)
        ip_length, source, destination = struct.unpack_from("!16xH16xHH", data, at + 16)
        found[source, destination, ip_length] = seconds * 10**9 + nanos
        at += 16 + length
    return found


def compare(work: Path, delay_seconds: float, losses: int) -> None:
    a, b = times(work / "a.pcap"), times(work / "b.pcap")
    reports = {(each["sourceTransportPort"], each["destinationTransportPort"], each["ipTotalLength"]): each
               for each in map(json.loads, (work / "owd.out").read_text().splitlines())
               if each["protocolIdentifier"] == socket.IPPROTO_UDP}
    lost = {key for key, each in reports.items() if each["packetFate"] == "lost"}
    delays = {key: each["delayNanoseconds"] for key, each in reports.items() if each["packetFate"] == "paired"}
    dropped = int((work / "slow.out").read_text())
    print(f"The router dropped {dropped} packets, and flowfold found {len(lost)} lost and paired {len(delays)}.")
    assert dropped == losses and lost == a.keys() - b.keys() and len(lost) == dropped
    assert delays.keys() == a.keys() & b.keys()

    errors = sorted(abs(delay - (b[key] - a[key])) for key, delay in delays.items())
    median = statistics.median(abs(delay) for delay in delays.values()) / 1e9
    print(f"The median delay is {median * 1e3:.3f} ms; it differs from tcpdump's by {errors[len(errors) // 2]} ns.")
    assert errors[len(errors) * 95 // 100] < TOLERANCE_NS
    assert min(abs(delay) for delay in delays.values()) / 1e9 >= delay_seconds and median < 1.5 * delay_seconds


if __name__ == "__main__":
    if sys.argv[1] == "echo":
        echo()
    elif sys.argv[1] == "send":
        send(int(sys.argv[2]))
    else:
        compare(Path(sys.argv[2]), float(sys.argv[3]), int(sys.argv[4]))
