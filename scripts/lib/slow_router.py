"""Delays and drops what a router forwards, through a tun device named "slow": not every kernel has netem.
On SIGTERM it prints how many packets it dropped on their way to the receiver."""

import argparse
import fcntl
import heapq
import itertools
import os
import select
import signal
import struct
import sys
import time

TUNSETIFF, TUN_WITHOUT_HEADER = 0x400454CA, 0x1001
RECEIVER = bytes([198, 51, 100, 1])


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--delay", type=float, required=True, help="seconds, each way")
    parser.add_argument("--drop-every", type=int, default=0, help="packets, towards the receiver")
    parser.add_argument("--rate", type=float, default=float("inf"), help="bits a second, each way")
    parser.add_argument("--queue", type=float, default=1.0, help="seconds of traffic that may wait")
    options = parser.parse_args()

    tun = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(tun, TUNSETIFF, struct.pack("16sH22x", b"slow", TUN_WITHOUT_HEADER))
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    print("ready", file=sys.stderr, flush=True)

    waiting: list[tuple[float, int, bytes]] = []
    serial, busy_until, onward, dropped = itertools.count(), [0.0, 0.0], 0, 0
    try:
        while True:
            if select.select([tun], [], [], max(0.0, waiting[0][0] - time.monotonic()) if waiting else None)[0]:
                packet, now = os.read(tun, 65_535), time.monotonic()
                is_onward = packet[16:20] == RECEIVER
                onward += is_onward
                is_due = is_onward and options.drop_every and onward % options.drop_every == 0
                if is_due or busy_until[is_onward] - now > options.queue:
                    dropped += is_onward
                else:
                    busy_until[is_onward] = max(now, busy_until[is_onward]) + 8 * len(packet) / options.rate
                    heapq.heappush(waiting, (busy_until[is_onward] + options.delay, next(serial), packet))
            while waiting and waiting[0][0] <= time.monotonic():
                os.write(tun, heapq.heappop(waiting)[2])
    finally:
        print(dropped)


if __name__ == "__main__":
    main()
