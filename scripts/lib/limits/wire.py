"""Small builders of IPFIX files, captures and MMDB files."""

import functools
import struct
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

NOW = 1_700_000_000
VARIABLE = 0xFFFF
MESSAGE_HEADER = 16
SET_HEADER = 4
MAX_MESSAGE = 0xFFFF
MAX_RECORD = MAX_MESSAGE - MESSAGE_HEADER - SET_HEADER
TEMPLATE_SET = 2
OPTIONS_TEMPLATE_SET = 3
ALL_OF = 3
ETHERNET = 1
MORE_FRAGMENTS = 0x2000


class Field(NamedTuple):
    element: int
    length: int
    enterprise: int = 0

    @functools.cache
    def specifier(self) -> bytes:
        if self.enterprise:
            return struct.pack("!HHI", self.element | 0x8000, self.length, self.enterprise)
        return struct.pack("!HH", self.element, self.length)


OCTETS = Field(1, 8)
PACKETS = Field(2, 8)
PROTOCOL = Field(4, 1)
SOURCE = Field(8, 4)
DESTINATION = Field(12, 4)
SAMPLING_INTERVAL = Field(34, 4)
INTERFACE_NAME = Field(82, VARIABLE)
COMMON_ID = Field(137, 4)
START = Field(152, 8)
END = Field(153, 8)
SUB_TEMPLATE_LIST = Field(292, VARIABLE)
SELECTOR_ID = Field(302, 8)
FRAME_SECTION = Field(315, VARIABLE)
OBSERVATION_MILLISECONDS = Field(323, 8)
DIGEST = Field(326, 8)


def vendor(number: int, length: int = 1) -> Field:
    """A different unknown element for each number."""
    return Field(1 + number % 30_000, length, 100_000 + number // 30_000)


def u32(*values: int) -> bytes:
    return struct.pack(f"!{len(values)}I", *values)


def u64(*values: int) -> bytes:
    return struct.pack(f"!{len(values)}Q", *values)


def variable(value: bytes) -> bytes:
    return (bytes([len(value)]) if len(value) < 255 else struct.pack("!BH", 255, len(value))) + value


def sub_template_list(template_id: int, records: bytes) -> bytes:
    return variable(struct.pack("!BH", ALL_OF, template_id) + records)


class Stream:
    """An IPFIX file. Sets are packed into messages, whose sequence numbers count each domain's records."""

    def __init__(self) -> None:
        self._messages = bytearray()
        self._sets = bytearray()
        self._domain = 1
        self._records = 0
        self._sequences: dict[int, int] = {}

    def __bytes__(self) -> bytes:
        self._end_message()
        return bytes(self._messages)

    def enter(self, domain: int) -> None:
        self._end_message()
        self._domain = domain

    def lose(self, records: int) -> None:
        """Leaves a gap in the sequence numbers."""
        self._records += records
        self._end_message()

    def template(self, template_id: int, fields: Sequence[Field], scopes: int = 0) -> None:
        header = struct.pack("!HH", template_id, len(fields)) + (struct.pack("!H", scopes) if scopes else b"")
        self._add_set(OPTIONS_TEMPLATE_SET if scopes else TEMPLATE_SET, header + b"".join(map(Field.specifier, fields)))

    def withdraw_template(self, template_id: int) -> None:
        """Id 3 stands for all options templates, and 2 for all others."""
        set_id = OPTIONS_TEMPLATE_SET if template_id == OPTIONS_TEMPLATE_SET else TEMPLATE_SET
        self._add_set(set_id, struct.pack("!HH", template_id, 0))

    def records(self, template_id: int, records: Iterable[bytes]) -> None:
        content, count = bytearray(), 0
        for record in records:
            if len(content) + len(record) > MAX_RECORD:
                self._add_set(template_id, content, count)
                content, count = bytearray(), 0
            content += record
            count += 1
        self._add_set(template_id, content, count)

    def add(self, template_id: int, fields: Sequence[Field], records: Iterable[bytes], scopes: int = 0) -> None:
        self.template(template_id, fields, scopes)
        self.records(template_id, records)

    def define(self, template_id: int, fields: Sequence[Field], values: dict[int, bytes]) -> None:
        """Common properties, by their ids. With no fields, the ids are withdrawn."""
        self.add(template_id, [COMMON_ID, *fields], (u32(key) + value for key, value in values.items()), scopes=1)

    def _add_set(self, set_id: int, content: bytes | bytearray, records: int = 0) -> None:
        if len(self._sets) + len(content) > MAX_RECORD:
            self._end_message()
        self._sets += struct.pack("!HH", set_id, SET_HEADER + len(content)) + content
        self._records += records

    def _end_message(self) -> None:
        sequence = self._sequences.get(self._domain, 0)
        if self._sets:
            self._messages += struct.pack("!HHIII", 10, MESSAGE_HEADER + len(self._sets), NOW, sequence, self._domain)
            self._messages += self._sets
        self._sequences[self._domain] = sequence + self._records
        self._sets, self._records = bytearray(), 0


def stream_of(fields: Sequence[Field], records: Iterable[bytes], scopes: int = 0) -> Stream:
    stream = Stream()
    stream.add(256, fields, records, scopes)
    return stream


def sets_of(ipfix: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The domain, id and content of each set."""
    start = 0
    while start < len(ipfix):
        length, domain = struct.unpack_from("!2xH8xI", ipfix, start)
        at = start + MESSAGE_HEADER
        while at < start + length:
            set_id, set_length = struct.unpack_from("!HH", ipfix, at)
            yield domain, set_id, ipfix[at + SET_HEADER:at + set_length]
            at += set_length
        start += length


def templates_of(ipfix: bytes) -> Iterator[tuple[int, int]]:
    """The id and number of fields of each template record; a withdrawal has none."""
    for _, set_id, content in sets_of(ipfix):
        at = 0
        while set_id in (TEMPLATE_SET, OPTIONS_TEMPLATE_SET) and at + 4 <= len(content):
            template_id, count = struct.unpack_from("!HH", content, at)
            at += 6 if count and set_id == OPTIONS_TEMPLATE_SET else 4
            for _ in range(count):
                at += 8 if content[at] & 0x80 else 4
            yield template_id, count


def ipv4(source: int, payload: bytes, protocol: int = 17, identification: int = 0, fragment: int = 0) -> bytes:
    header = struct.pack("!BxHHHBBxxII", 0x45, 20 + len(payload), identification, fragment, 64, protocol, source, 1)
    return header + payload


def udp(payload: bytes = b"") -> bytes:
    return struct.pack("!HHHxx", 1000, 2000, 8 + len(payload)) + payload


def ethernet(packet: bytes) -> bytes:
    return bytes(12) + b"\x08\x00" + packet


def pcap(frames: Iterable[bytes], snap_length: int = 0xFFFF) -> bytes:
    """All frames have the same time."""
    header = struct.pack("<IHH8xII", 0xA1B2C3D4, 2, 4, snap_length, ETHERNET)
    return header + b"".join(struct.pack("<IIII", NOW, 0, len(frame), len(frame)) + frame for frame in frames)


def _block(kind: int, body: bytes) -> bytes:
    padded = body + bytes(-len(body) % 4)
    length = struct.pack("<I", len(padded) + 12)
    return struct.pack("<I", kind) + length + padded + length


def pcapng_section() -> bytes:
    return _block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1))


def pcapng_interface() -> bytes:
    return _block(1, struct.pack("<HxxI", ETHERNET, 0))


def pcapng_packet(interface: int, frame: bytes) -> bytes:
    return _block(6, struct.pack("<IIIII", interface, *divmod(NOW * 10**6, 1 << 32), len(frame), len(frame)) + frame)


def mmdb_text(text: str) -> bytes:
    return bytes([0x40 | len(text)]) + text.encode()


def mmdb_map(entries: dict[str, bytes]) -> bytes:
    return bytes([0xE0 | len(entries)]) + b"".join(mmdb_text(key) + value for key, value in entries.items())


def mmdb_pointer(offset: int) -> bytes:
    return struct.pack("!H", 0x2000 | offset)


def mmdb(data: bytes) -> bytes:
    """A database in which every IPv4 address leads to the start of the data."""
    nodes, separator = 1, bytes(16)
    metadata = {
        "binary_format_major_version": b"\xa1\x02",
        "binary_format_minor_version": b"\xa0",
        "build_epoch": b"\x04\x02" + u32(NOW),
        "database_type": mmdb_text("test"),
        "description": mmdb_map({}),
        "ip_version": b"\xa1\x04",
        "languages": b"\x00\x04",
        "node_count": bytes([0xC1, nodes]),
        "record_size": b"\xa1\x18",
    }
    tree = 2 * (nodes + len(separator)).to_bytes(3)
    return tree + separator + data + b"\xab\xcd\xefMaxMind.com" + mmdb_map(metadata)
