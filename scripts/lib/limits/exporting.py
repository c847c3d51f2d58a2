"""The limits of a destination, folded and plain."""

import math

from collecting import many_templates, wide_templates
from rig import MIB, Rig, case, equal
from wire import (MAX_RECORD, OCTETS, PROTOCOL, SOURCE, Field, Stream, sets_of, stream_of, templates_of, u32, u64,
                  vendor)


def most_alive(ipfix: bytes) -> tuple[int, int]:
    """The most templates, and the most fields in them, that one domain's file has at any time."""
    alive: dict[int, int] = {}
    fields = most_templates = most_fields = 0
    for template_id, count in templates_of(ipfix):
        fields += count - alive.pop(template_id, 0)
        if count:
            alive[template_id] = count
        most_templates, most_fields = max(most_templates, len(alive)), max(most_fields, fields)
    return most_templates, most_fields


def colliding_field(number: int) -> Field:
    """A different element for each number, all with one value of enterprise * 32771 + id in 32 bits."""
    return Field(1 + number, 1, (0x1234_5678 - number) * pow(32_771, -1, 1 << 32) % (1 << 32))


@case
def ids_past_max_ids_are_withdrawn_and_nothing_is_lost(rig: Rig) -> None:
    count = 70_000
    stream = stream_of([vendor(0, 16), OCTETS], (u64(number // 20, 0, number) for number in range(count)))
    folded = rig.relay(stream, "--max-ids", "100").stats["destinations"][0]
    assert folded["idsInUse"] <= 100 and folded["withdrawals"] > 0, folded
    rows = rig.collect(rig.read("folded.ipfix")).rows()
    equal(sorted((row["octetDeltaCount"], row["100000/1"]) for row in rows),
          [(number, u64(number // 20, 0).hex()) for number in range(count)])


@case
def run_past_4096_octets_stays_in_line(rig: Rig) -> None:
    stream, values = Stream(), {4096: b"a", 4097: b"b"}
    for length, letter in values.items():
        stream.add(length, [vendor(0, length)], 50 * [length * letter])
    rig.relay(stream)
    equal([rig.read("folded.ipfix").count(length * letter) for length, letter in values.items()], [1, 50])


@case
def values_of_ids_stop_at_1_mib(rig: Rig) -> None:
    length = 4000
    stream = stream_of([vendor(0, length)], (u32(number // 4).ljust(length) for number in range(4 * 1000)))
    run = rig.relay(stream, "--max-ids", "1000")
    run.counted("destinations", records=4 * 1000)
    folded = run.stats["destinations"][0]
    assert 0 < folded["idsInUse"] <= math.ceil(MIB / length), folded


@case
def templates_past_4000_are_withdrawn(rig: Rig) -> None:
    rig.relay(many_templates(4001)).counted("destinations", records=4001)
    equal([most_alive(rig.read(name))[0] for name in ("folded.ipfix", "plain.ipfix")], [4000, 4000])


@case
def template_fields_past_131072_are_withdrawn(rig: Rig) -> None:
    rig.relay(wide_templates(33)).counted("destinations", records=33)
    for name in ("folded.ipfix", "plain.ipfix"):
        assert most_alive(rig.read(name))[1] <= 131_072, name


@case
def relaying_wide_templates_fits_the_heap(rig: Rig) -> None:
    rig.relay(wide_templates(300)).counted("destinations", records=300)


@case
def source_domain_past_8000_takes_a_used_one(rig: Rig) -> None:
    names = []
    for name, domains in {"first": range(4000), "second": range(4000, 8001)}.items():
        stream = Stream()
        for domain in domains:
            stream.enter(domain)
            stream.add(256, [SOURCE], [u32(domain)])
        names.append(rig.write(name, stream))
    rig.run("relay", *names, "-o", "out.ipfix").counted("collector", records=8001)
    equal({domain for domain, _, _ in sets_of(rig.read("out.ipfix"))}, set(range(8000)))


@case
def record_tagged_past_65515_octets_is_dropped(rig: Rig) -> None:
    stream = stream_of([vendor(0, MAX_RECORD)], [bytes(MAX_RECORD)])
    rig.relay(stream, "--tag-origin").counted("destinations", unsendableRecords=1)


@case
def options_records_with_colliding_scopes_are_quick(rig: Rig) -> None:
    halves, count = (b"\0\1", b"\x1f\0"), 1 << 16
    scopes = (b"".join(halves[number >> bit & 1] for bit in range(16)) for number in range(count))
    stream = stream_of([vendor(0, 32), PROTOCOL], (scope + b"\6" for scope in scopes), scopes=1)
    run = rig.run("relay", rig.write("in.ipfix", stream), "-o", "out.ipfix", "--rotate-size", "1GB")
    run.counted("destinations", records=count)


@case
def colliding_templates_are_quick(rig: Rig) -> None:
    stream, count = Stream(), 16_000
    for number in range(count):
        stream.add(256, [*30 * [PROTOCOL], colliding_field(number)], [bytes(31)])
        stream.withdraw_template(256)
    rig.relay(stream).counted("destinations", records=count)


@case
def colliding_elements_are_quick(rig: Rig) -> None:
    stream, fields = Stream(), [colliding_field(number) for number in range(4000)]
    for number in range(100):
        stream.add(256, [*fields, vendor(number)], [bytes(len(fields) + 1)])
        stream.withdraw_template(256)
    equal([len(row) for row in rig.collect(stream).rows()], 100 * [len(fields) + 1])
