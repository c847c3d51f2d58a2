"""The limits of selecting and aggregating flows, and of prefix tables."""

import gzip
from collections.abc import Iterable

from collecting import wide_templates
from rig import DAMAGED, HEAP, MIB, REFUSED, Rig, Run, case, equal
from wire import (END, INTERFACE_NAME, NOW, OCTETS, SAMPLING_INTERVAL, SELECTOR_ID, SOURCE, START, Field,
                  Stream, mmdb, mmdb_map, mmdb_pointer, mmdb_text, stream_of, u32, u64, variable, vendor)

REVERSE = 29_305
COUNTERS = (1, 2, 19, 20, 23, 24, 40, 41, 42, 85, 86, 132, 133, 134, 135, 163, 164, 165, 166, 167, 168, 171, 172, 174,
            175, 198, 199, 218, 219, 220, 221, 222, 223)


def timed_flows(spans: Iterable[tuple[int, int]]) -> Stream:
    """Flows of one octet from different sources, each with its start and end in seconds from now."""
    return stream_of([SOURCE, START, END, OCTETS], (u32(number) + u64(1000 * (NOW + start), 1000 * (NOW + end) + 1, 1)
                                                    for number, (start, end) in enumerate(spans)))


def aggregate(rig: Rig, flows: Stream, key: str, *options: str) -> Run:
    return rig.run("relay", rig.write("in.ipfix", flows), "-o", "out.ipfix?plain", "--aggregate", key, *options)


def look_up(rig: Rig, table: bytes, status: int = 0) -> Run:
    return rig.collect(timed_flows([(0, 0)]), "--aggregate", "sourceLabel", "--prefixes", rig.write("table", table),
                       status=status)


@case
def top_holds_a_quarter_of_the_heap(rig: Rig) -> None:
    length = 32_000
    count = HEAP // 4 // length + 1
    flows = stream_of([OCTETS, vendor(0, length)], (u64(number) + bytes(length) for number in range(count)))
    run = rig.run("relay", rig.write("in.ipfix", flows), "-o", "out.ipfix?plain", "--select-flows", "top:1000000/1h")
    selector = run.stats["selectors"][0]
    assert 0 < selector["droppedFlows"] < count // 10, selector
    run.counted("selectors", selectedFlows=count - selector["droppedFlows"],
                droppedOctets=sum(range(selector["droppedFlows"])))


@case
def top_counts_the_templates_that_it_holds(rig: Rig) -> None:
    run = rig.run("relay", rig.write("in.ipfix", wide_templates(400)), "-o", "out.ipfix?plain",
                  "--select-flows", "top:1000/1h")
    run.counted("selectors", observedFlows=400)


@case
def aggregating_wide_templates_fits_the_heap(rig: Rig) -> None:
    aggregate(rig, wide_templates(400), "none").counted("aggregator", observedFlows=400, records=1)


@case
def key_past_max_keys_sends_the_interval_early(rig: Rig) -> None:
    flows = stream_of([SOURCE, OCTETS], (u32(number << 16) + u64(1) for number in range(50_001)))
    run = aggregate(rig, flows, "sourceAddress", "--max-keys", "50000")
    run.counted("aggregator", records=50_001, earlyRecords=50_001, observedOctets=50_001)


@case
def flood_of_keys_fits_the_heap_by_default(rig: Rig) -> None:
    run = aggregate(rig, timed_flows(12 * [(0, 99_999)]), "sourceAddress", "--interval", "1s")
    run.counted("aggregator", observedFlows=12, records=12 * 100_000)


@case
def flow_past_100000_intervals_counts_in_one(rig: Rig) -> None:
    run = aggregate(rig, timed_flows([(0, 99_999), (0, 100_000)]), "none", "--interval", "1s", "--max-keys", "1M")
    run.counted("aggregator", overlongFlows=1, records=100_000)


@case
def empty_intervals_stop_at_100000(rig: Rig) -> None:
    run = aggregate(rig, timed_flows([(0, 0), (100_002, 100_002)]), "none", "--interval", "1s", "--empty-intervals")
    run.counted("aggregator", records=2 + 100_000)


@case
def key_past_32_fields_is_refused(rig: Rig) -> None:
    key = ",".join(f"100000/{number}" for number in range(1, 34))
    rig.collect(timed_flows([(0, 0)]), "--aggregate", key, status=REFUSED).said("32")


@case
def key_past_1024_octets_is_cut_or_missing(rig: Rig) -> None:
    flows = stream_of([INTERFACE_NAME, vendor(0, 1025), OCTETS],
                      (variable(1024 * b"a" + last) + 1025 * last + u64(1) for last in (b"b", b"c")))
    (row,) = rig.collect(flows, "--aggregate", "interfaceName,100000/1").rows()
    equal((row["interfaceName"], row.get("100000/1"), row["octetDeltaCount"]), (1024 * "a", None, 2))


@case
def values_past_64_are_dropped_and_named(rig: Rig) -> None:
    fields = [Field(counter, 8, enterprise) for enterprise in (0, REVERSE) for counter in COUNTERS]
    run = rig.collect(stream_of(fields, [len(fields) * u64(7)]), "--aggregate", "none")
    flow_counts = 4
    equal(list(run.rows()[0].values()).count(7), 64 - flow_counts)
    run.said("64")


@case
def sampling_rates_past_32767_are_merged(rig: Rig) -> None:
    rates = range(2, 2 + 32_768)
    flows = stream_of([SAMPLING_INTERVAL, OCTETS], (u32(rate) + u64(1) for rate in rates))
    aggregate(rig, flows, "none").counted("aggregator", records=32_767, observedOctets=32_768)


@case
def selector_past_256_counts_as_unsampled(rig: Rig) -> None:
    flows = stream_of([SELECTOR_ID, SAMPLING_INTERVAL], (u64(number) + u32(10) for number in range(1, 258)), scopes=1)
    flows.add(257, [SELECTOR_ID, OCTETS], (u64(number, 1) for number in range(1, 258)))
    rows = rig.collect(flows, "--aggregate", "none").rows()
    equal({row.get("samplingInterval"): row["octetDeltaCount"] for row in rows}, {10: 256, None: 1})


@case
def prefix_list_of_endless_text_is_refused(rig: Rig) -> None:
    look_up(rig, 257 * gzip.compress(MIB * b"\n"), DAMAGED).said("MiB")


@case
def prefix_list_past_the_heap_is_refused(rig: Rig) -> None:
    rows = (f"{number >> 16}.{number >> 8 & 255}.{number & 255}.0/24,{number % 75_000}\n" for number in range(400_000))
    look_up(rig, "".join(rows).encode(), DAMAGED).said("-Xmx")


@case
def long_line_in_a_prefix_list_is_refused_quickly(rig: Rig) -> None:
    look_up(rig, b"0.0.0.0/0,1,all\n" + 200_000 * b":", DAMAGED).said("line 2")


@case
def mmdb_that_points_at_itself_is_damage(rig: Rig) -> None:
    equal(look_up(rig, mmdb(mmdb_map({"label": mmdb_text("all")}))).rows()[0]["sourceLabel"], "all")
    look_up(rig, mmdb(mmdb_map({"label": mmdb_pointer(0)})), DAMAGED).said("damaged")
