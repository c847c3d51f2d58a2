"""The limits of owd."""

from collections.abc import Iterable

from rig import REFUSED, Rig, case, equal
from wire import DESTINATION, DIGEST, NOW, OBSERVATION_MILLISECONDS, SOURCE, Stream, stream_of, u32, u64

FIELDS = [SOURCE, DESTINATION, OBSERVATION_MILLISECONDS, DIGEST]
SPREAD = 0x9E37_79B9_7F4A_7C15


def report(number: int, milliseconds: int, source: int = 1) -> bytes:
    return u32(source, 0xC000_0201) + u64(1000 * NOW + milliseconds, (number + 1) * SPREAD % (1 << 64))


def reports(numbers: Iterable[int], delay: int = 0) -> Stream:
    """A hundred packets in each millisecond, each of its own flow."""
    return stream_of(FIELDS, (report(number, number // 100 + delay, number) for number in numbers))


@case
def point_past_16_is_refused(rig: Rig) -> None:
    rig.run("owd", *(rig.write(f"{number}.ipfix", reports([0])) for number in range(17)), status=REFUSED).said("16")


@case
def sixteen_busy_points_fit_the_heap(rig: Rig) -> None:
    count = 140_000
    content = bytes(reports(range(count)))
    run = rig.run("owd", *(rig.write(f"{number}.ipfix", content) for number in range(16)))
    run.counted("points", reports=count)


@case
def flows_past_131072_are_all_counted_and_200_reported(rig: Rig) -> None:
    count = 131_073
    run = rig.owd(reports(range(count)), reports(range(count), delay=5), "--report", "report.html")
    run.counted("legs", pairedPackets=count, lostPackets=0)
    equal(rig.read("report.html").count(b"<tr><td>"), 200)


@case
def packets_past_a_third_of_the_heap_are_judged_early(rig: Rig) -> None:
    count = 700_000
    content = bytes(stream_of(FIELDS, (report(number, number // 100) for number in range(count))))
    run = rig.owd(content, content, "--window", "1m")
    run.counted("legs", pairedPackets=count)
    assert run.stats["legs"][0]["crowdedOutPackets"] > 0, "none were crowded out"


@case
def reports_a_whole_look_ahead_out_of_order_pair(rig: Rig) -> None:
    count = 65_537
    first, second = (stream_of(FIELDS, (report(number, number) for number in order))
                     for order in (range(count), reversed(range(count))))
    rig.owd(first, second).counted("legs", pairedPackets=count)


@case
def gaps_past_4096_still_excuse_their_packets(rig: Rig) -> None:
    gaps, second = 4097, stream_of(FIELDS, [report(0, 0)])
    for number in range(2, 2 * gaps + 1, 2):
        second.lose(1)
        second.records(256, [report(number, number)])
    run = rig.owd(stream_of(FIELDS, (report(number, number) for number in range(2 * gaps + 1))), second)
    run.counted("legs", pairedPackets=gaps + 1, unreportedPackets=gaps, lostPackets=0)


@case
def digests_with_one_lower_half_are_quick(rig: Rig) -> None:
    count = 100_000
    content = bytes(stream_of(FIELDS, (u32(1, 2) + u64(1000 * NOW) + u32(number + 1, 7) for number in range(count))))
    rig.owd(content, content).counted("points", reports=count)
