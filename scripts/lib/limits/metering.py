"""The limits of captures and of the meter."""

import lzma
import struct
import zlib

from rig import DAMAGED, MIB, REFUSED, Rig, case, equal
from wire import MORE_FRAGMENTS, ethernet, ipv4, pcap, pcapng_interface, pcapng_packet, pcapng_section, udp

FRAME = ethernet(ipv4(2, udp()))
IP_IN_IP = 4


def xz_with_dictionary(content: bytes, size_bits: int) -> bytes:
    """Only the block's header claims the size, so that making the file takes no memory."""
    packed = bytearray(lzma.compress(content, preset=0))
    header, dictionary, checksum = slice(12, 20), 16, slice(20, 24)
    packed[dictionary] = 2 * (size_bits - 12)
    packed[checksum] = struct.pack("<I", zlib.crc32(packed[header]))
    return bytes(packed)


@case
def pcap_frame_past_256_kib_is_damage(rig: Rig) -> None:
    run = rig.export(pcap(FRAME.ljust(256 * 1024 + more, b"\0") for more in (0, 1)), status=DAMAGED)
    run.counted("meter", packets=1)
    run.said(f"{256 * 1024 + 1} octets")


@case
def frame_past_16_mib_is_damage(rig: Rig) -> None:
    frames = (FRAME.ljust(16 * MIB + more, b"\0") for more in (0, 1))
    run = rig.export(pcap(frames, snap_length=0xFFFF_FFFF), status=DAMAGED)
    run.counted("meter", packets=1)
    run.said(f"{16 * MIB + 1} octets")


@case
def pcapng_interface_past_65536_is_damage(rig: Rig) -> None:
    sound = pcapng_section() + 65_536 * pcapng_interface() + pcapng_packet(65_535, FRAME)
    run = rig.export(sound + pcapng_interface() + pcapng_packet(0, FRAME), status=DAMAGED)
    run.counted("meter", packets=1)
    run.said("65536")


@case
def xz_that_needs_256_mib_is_damage(rig: Rig) -> None:
    rig.export(xz_with_dictionary(pcap([FRAME]), 28), status=DAMAGED).said("in.pcap")


@case
def xz_that_needs_the_whole_heap_is_damage(rig: Rig) -> None:
    rig.export(xz_with_dictionary(pcap([FRAME]), 27), status=DAMAGED).said("in.pcap")


@case
def tunnels_are_metered_at_the_last_depth(rig: Rig) -> None:
    packet = ipv4(1000, udp())
    for depth in reversed(range(1000)):
        packet = ipv4(depth, packet, IP_IN_IP)
    run = rig.export(pcap([ethernet(packet)]), "--decap", "--decap-depth", "8", "--format", "json")
    equal([row["sourceIPv4Address"] for row in run.rows()], ["0.0.0.8"])


@case
def flow_past_max_flows_evicts_one(rig: Rig) -> None:
    frames = (ethernet(ipv4(number << 16, udp())) for number in range(50_001))
    run = rig.export(pcap(frames), "--max-flows", "50000", "-o", "out.ipfix")
    run.counted("meter", packets=50_001, records=50_001, evictedFlows=1)


@case
def flood_of_flows_fits_the_heap_by_default(rig: Rig) -> None:
    count = (1 << 20) + 1
    run = rig.export(pcap(ethernet(ipv4(number, udp())) for number in range(count)), "-o", "out.ipfix")
    run.counted("meter", packets=count, records=count)


@case
def fragment_past_65536_waiting_loses_its_ports(rig: Rig) -> None:
    early = [ethernet(ipv4(number, bytes(8), fragment=1)) for number in range(65_537)]
    firsts = [ethernet(ipv4(number, udp(), fragment=MORE_FRAGMENTS)) for number in reversed(range(65_537))]
    run = rig.export(pcap(early + firsts), "-o", "out.ipfix")
    run.counted("meter", packets=2 * 65_537)
    assert 1 <= run.stats["meter"]["unmatchedFragments"] <= 2, run.stats["meter"]


@case
def packet_options_are_taken_at_their_limits(rig: Rig) -> None:
    expression = (32 * "(" + "protocolIdentifier=").ljust(16_384 - 34) + "17" + 32 * ")"
    ranges = "+".join(f"{number << 27}-{(number + 1 << 27) - 2}" for number in range(32))
    selectors = [f"match:{expression}", f"hash:range={ranges}", *14 * ["probability:1"]]
    run = rig.export(pcap([ethernet(ipv4(2, udp(bytes(20_000))))]), *(f"--select={each}" for each in selectors),
                     "--records", "packets", "--section", "frame:16384", "--format", "json")
    equal([len(row["dataLinkFrameSection"]) for row in run.rows() if "dataLinkFrameSection" in row], [2 * 16_384])


@case
def packet_options_past_their_limits_are_refused(rig: Rig) -> None:
    refusals = {
        "16": 17 * ["--select=count:1/2"],
        "16,384 characters": ["--select=match:" + "protocolIdentifier=".ljust(16_384) + "6"],
        "32 deep": ["--select=match:" + 33 * "(" + "protocolIdentifier=6" + 33 * ")"],
        "384": ["--records=packets", "--section=frame:16385"],
    }
    for words, options in refusals.items():
        rig.export(pcap([FRAME]), *options, status=REFUSED).said(words)


@case
def hash_range_past_32_is_refused_by_name(rig: Rig) -> None:
    ranges = "+".join(f"{4 * number}-{4 * number + 1}" for number in range(33))
    rig.export(pcap([FRAME]), f"--select=hash:range={ranges}", status=REFUSED).said("32")


@case
def configuration_past_1_mib_is_refused(rig: Rig) -> None:
    text = b"domain = 7\n#".ljust(MIB)
    assert "domain = 7" in rig.export(pcap([]), "--config", rig.write("full.conf", text), "--check").out
    rig.export(pcap([]), "--config", rig.write("over.conf", text + b" "), status=REFUSED).said("1 MiB")
