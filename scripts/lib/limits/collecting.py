"""The limits of collecting: cascades, expansions, and floods of ids and templates."""

import struct

from rig import DAMAGED, HEAP, Rig, case, equal
from wire import (COMMON_ID, MAX_RECORD, OCTETS, OPTIONS_TEMPLATE_SET, PROTOCOL, SOURCE, Field, Stream, stream_of, u32,
                  u64, vendor)

WIDE = [Field(1000 + number, 0) for number in range(4000)]


def wide_templates(count: int) -> Stream:
    """Templates of some 4,000 fields, each different, and each withdrawn after one record."""
    stream = Stream()
    for number in range(count):
        stream.add(256, [*WIDE, vendor(number, 0), SOURCE], [u32(1)])
        stream.withdraw_template(256)
    return stream


def many_templates(count: int) -> Stream:
    stream = Stream()
    for number in range(count):
        stream.add(256 + number, [vendor(number)], [b"\1"])
    return stream


@case
def cascade_past_16_deep_is_dropped(rig: Rig) -> None:
    stream = Stream()
    stream.define(256, [PROTOCOL], {1: b"\6"})
    stream.define(257, [COMMON_ID], {depth: u32(depth - 1) for depth in range(2, 50_001)})
    stream.add(258, [COMMON_ID], map(u32, (16, 17, 50_000)))
    run = rig.collect(stream)
    equal(run.rows(), [{"protocolIdentifier": 6}])
    run.counted("collector", oversizedRecords=2)


@case
def plain_record_past_4096_fields_is_dropped(rig: Rig) -> None:
    stream = Stream()
    for count in (4096, 4097):
        stream.add(count, count * [PROTOCOL], [bytes(count)])
    rig.collect(stream).counted("collector", records=1, oversizedRecords=1)


@case
def circular_definitions_drop_their_records(rig: Rig) -> None:
    stream = Stream()
    stream.define(256, [COMMON_ID], {1: u32(1), 2: u32(3), 3: u32(2)})
    stream.add(257, [COMMON_ID], map(u32, (1, 2, 3)))
    rig.collect(stream).counted("collector", records=0, circularDefinitions=2, recordsWithCircularId=3)


@case
def definitions_that_multiply_are_dropped(rig: Rig) -> None:
    stream = Stream()
    stream.define(256, [PROTOCOL], {1: b"\6"})
    stream.define(257, 100 * [COMMON_ID], {depth: 100 * u32(depth - 1) for depth in range(2, 17)})
    stream.add(258, [COMMON_ID], 1000 * [u32(16)])
    rig.relay(stream).counted("collector", records=0, oversizedRecords=1000)
    rig.inspect(stream)


@case
def record_that_unfolds_past_its_limits_is_dropped(rig: Rig) -> None:
    stream, shared, ids = Stream(), 40_000, 2
    stream.define(256, [vendor(0, shared)], {1: bytes(shared)})
    stream.define(257, [PROTOCOL], {2: b"\6"})
    for more in (0, 1):
        octets, fields = MAX_RECORD - shared + more, 4096 - ids - 1 + more
        stream.add(258 + more, [COMMON_ID, vendor(1, octets)], [u32(1) + bytes(octets)])
        stream.add(260 + more, [COMMON_ID, *map(vendor, range(fields))], [u32(2) + bytes(fields)])
    run = rig.relay(stream)
    run.counted("collector", records=2, oversizedRecords=2)
    run.counted("destinations", records=2, unsendableRecords=0)


@case
def small_file_that_unfolds_past_the_heap_is_streamed(rig: Rig) -> None:
    stream, length = Stream(), 60_000
    count = 2 * HEAP // length
    stream.define(256, [vendor(0, length)], {1: bytes(length)})
    stream.add(257, [COMMON_ID, OCTETS], count * [u32(1) + u64(1)])
    equal(rig.collect(stream, "--aggregate", "none").rows()[0]["octetDeltaCount"], count)


@case
def templates_of_large_expansions_fit_the_heap(rig: Rig) -> None:
    stream, count = Stream(), 4000
    stream.define(256, WIDE, {1: b""})
    for number in range(count):
        stream.add(257 + number, [COMMON_ID, vendor(number)], [u32(1) + b"\1"])
    collector = rig.run("relay", rig.write("in.ipfix", stream), "-o", "out.ipfix?plain").stats["collector"]
    equal(collector["records"] + collector["setsWithoutTemplate"], count)


@case
def domain_past_4096_is_skipped(rig: Rig) -> None:
    stream = Stream()
    for domain in range(4097):
        stream.enter(domain << 16)
        stream.add(256, [SOURCE], [u32(domain)])
    rig.relay(stream).counted("collector", records=4096, refusedAtLimit=1)


@case
def template_past_16384_is_refused(rig: Rig) -> None:
    run = rig.collect(many_templates(16_385))
    run.counted("collector", records=16_384, refusedAtLimit=1, setsWithoutTemplate=1)


@case
def withdrawing_all_templates_again_and_again_is_quick(rig: Rig) -> None:
    stream = many_templates(16_000)
    for _ in range(300_000):
        stream.withdraw_template(OPTIONS_TEMPLATE_SET)
    rig.collect(stream).counted("collector", records=16_000)


@case
def templates_past_a_third_of_the_heap_are_refused(rig: Rig) -> None:
    stream = Stream()
    for number in range(200):
        stream.template(256 + number, [*WIDE, SOURCE])
    refused = rig.collect(stream).stats["collector"]["refusedAtLimit"]
    assert 0 < refused < 200, f"{refused} were refused"


@case
def flood_of_colliding_ids_is_refused_at_a_third_of_the_heap(rig: Rig) -> None:
    long_id, count = COMMON_ID._replace(length=8), 400_000
    stream = Stream()
    stream.template(257, [long_id])
    stream.add(256, [long_id, PROTOCOL], (u32(number, number) + b"\6" for number in range(count)), scopes=1)
    stream.records(257, [u32(1, 1), u32(count - 1, count - 1)])
    run = rig.collect(stream)
    run.counted("collector", definitions=count, records=1, recordsWithUndefinedId=1)
    run.said("was refused")
    assert f"{count:,} definitions" in rig.inspect(stream).out


@case
def flood_of_held_records_drops_the_oldest(rig: Rig) -> None:
    count = 262_145
    stream = stream_of([COMMON_ID], map(u32, range(count)))
    stream.define(257, [PROTOCOL], {count - 1: b"\6", 0: b"\1"})
    run = rig.collect(stream)
    equal(run.rows(), [{"protocolIdentifier": 6}])
    run.counted("collector", recordsWithUndefinedId=count - 1)


@case
def held_records_count_their_withdrawn_templates(rig: Rig) -> None:
    stream, count = Stream(), 500
    for _ in range(count):
        stream.add(256, [COMMON_ID, *WIDE], [u32(1)])
        stream.withdraw_template(256)
    rig.collect(stream).counted("collector", recordsWithUndefinedId=count)


@case
def held_records_whose_ids_come_one_by_one_are_quick(rig: Rig) -> None:
    stream, parts, count = Stream(), range(1, 1301), 3000
    stream.define(256, len(parts) * [COMMON_ID], {9999: u32(*parts)})
    stream.add(257, [COMMON_ID], count * [u32(9999)])
    stream.define(258, [PROTOCOL], dict.fromkeys(parts, b"\6"))
    collector = rig.collect(stream, "--aggregate", "none").stats["collector"]
    equal(collector["records"] + collector["recordsWithUndefinedId"], count)


@case
def withdrawn_ids_past_131072_count_as_undefined(rig: Rig) -> None:
    stream = Stream()
    stream.template(258, [COMMON_ID])
    for ids in (range(131_072), [131_072]):
        stream.define(256, [PROTOCOL], dict.fromkeys(ids, b"\6"))
        stream.define(257, [], dict.fromkeys(ids, b""))
        stream.records(258, [u32(1)])
    run = rig.collect(stream)
    run.counted("collector", withdrawals=131_073, recordsWithWithdrawnId=1, recordsWithUndefinedId=1)


@case
def damage_keeps_the_records_before_it(rig: Rig) -> None:
    sound = bytes(stream_of([SOURCE], [u32(1)]))
    faults = {
        "cut": sound[:-1],
        "empty-message": sound[:2] + bytes(2) + sound[4:],
        "empty-set": sound[:18] + bytes(2) + sound[20:],
        "long-template": sound[:22] + struct.pack("!H", 0xFFFF) + sound[24:],
        "empty-records": bytes(stream_of([SOURCE._replace(length=0)], [u32(1)])),
    }
    run = rig.run("collect", *(rig.write(name, sound + fault) for name, fault in faults.items()), status=DAMAGED)
    run.counted("collector", records=len(faults))
    for name in faults:
        run.said(name)
