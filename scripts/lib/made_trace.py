"""A seeded capture for the benchmark: clients and servers of skewed popularity, and
conversations of heavy-tailed length, at a million packets a second with a snap length of 96."""

import random
import struct
from pathlib import Path
from typing import Iterator

SNAP_LENGTH = 96
START_SECONDS = 1_700_000_000
FIN_ACK, SYN, SYN_ACK, PUSH_ACK = 0x11, 0x02, 0x12, 0x18

Frame = tuple[bytes, int]  # what is captured, and the length on the wire


def conversation(rng: random.Random) -> Iterator[Frame]:
    client = 0x0A000000 + int(30_000 ** rng.random())
    server = 0xC6120000 + int(120_000 ** rng.random())
    ipv6, udp = server % 6 == 0, rng.random() < 0.2
    ports = (rng.randrange(32_768, 61_000), rng.choice((53, 443)) if udp else (443, 443, 80, 22)[server % 4])

    def frame(down: bool, flags: int, payload: int) -> Frame:
        source, destination = (server, client) if down else (client, server)
        transport = struct.pack("!HH", *(ports[::-1] if down else ports))
        transport += struct.pack("!HH", 8 + payload, 0) if udp else struct.pack("!8xBBH4x", 0x50, flags, 65_535)
        length, protocol = len(transport) + payload, 17 if udp else 6
        if ipv6:
            network = struct.pack("!HIHBBI8xII8xI", 0x86DD, 6 << 28, length, protocol, 64,
                                  0x20010DB8, source, 0x20010DB8, destination)
        else:
            network = struct.pack("!HBxH4xBB2xII", 0x0800, 0x45, 20 + length, 64, protocol, source, destination)
        head = bytes(12) + network + transport
        return head + rng.randbytes(min(payload, SNAP_LENGTH - len(head))), len(head) + payload

    if ports[1] == 53:
        yield from (frame(False, 0, rng.randrange(30, 60)), frame(True, 0, rng.randrange(60, 300)))
        return
    yield from (frame(False, SYN, 0), frame(True, SYN_ACK, 0))
    for _ in range(min(int(4 * rng.paretovariate(1.1)), 100_000)):
        down = rng.random() < 0.65
        yield frame(down, PUSH_ACK, 1400 if down and rng.random() < 0.7 else rng.randrange(300))
    yield from (frame(False, FIN_ACK, 0), frame(True, FIN_ACK, 0))


def write(path: Path, packets: int, concurrent: int) -> None:
    rng = random.Random(1)
    talks = [conversation(rng) for _ in range(concurrent)]
    partial = path.with_suffix(".partial")
    with partial.open("wb") as out:
        out.write(struct.pack("<IHH8xII", 0xA1B2C3D4, 2, 4, SNAP_LENGTH, 1))
        for number in range(packets):
            if number % 2 == 0:
                which = rng.randrange(concurrent)
            while (frame := next(talks[which], None)) is None:
                talks[which] = conversation(rng)
            seconds, micros = divmod(number, 1_000_000)
            out.write(struct.pack("<IIII", START_SECONDS + seconds, micros, len(frame[0]), frame[1]) + frame[0])
    partial.rename(path)
