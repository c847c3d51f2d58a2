package dev.flowfold.packet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.capture.CaptureReader;
import dev.flowfold.capture.Frame;
import dev.flowfold.file.BlockReader;
import dev.flowfold.file.Input;
import dev.flowfold.testing.Needs;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.pcap4j.packet.IcmpV4CommonPacket;
import org.pcap4j.packet.IpPacket;
import org.pcap4j.packet.IpV4Packet;
import org.pcap4j.packet.IpV6Packet;
import org.pcap4j.packet.TcpPacket;
import org.pcap4j.packet.TransportPacket;
import org.pcap4j.packet.factory.PacketFactories;
import org.pcap4j.packet.namednumber.DataLinkType;

class Pcap4jAgreementTest {
  @Test
  void agreesWithPcap4jWhereverItKnowsTheProtocol() throws Exception {
    int[] compared = new int[2];
    for (Path capture : Needs.sharedFiles("captures", ".*\\.pcap(ng)?")) {
      try (Input input = Input.open(capture.toString())) {
        input.identify();
        CaptureReader reader = CaptureReader.of(new BlockReader(input, () -> {}));
        Dissector dissector = new Dissector();
        Frame frame = new Frame();
        for (int number = 1; reader.next(frame); number++) {
          compare(capture.getFileName() + " #" + number, frame, dissector, compared);
        }
      }
    }
    assertThat(compared[0]).as("IP headers compared").isGreaterThan(50_000);
    assertThat(compared[1]).as("transport headers compared").isGreaterThan(40_000);
  }

  private static void compare(String where, Frame frame, Dissector dissector, int[] compared)
      throws Exception {
    byte[] octets = new byte[frame.capturedLength()];
    frame.buffer().getBytes(frame.offset(), octets);
    DataLinkType link =
        frame.linkType() == 101 ? DataLinkType.RAW : DataLinkType.getInstance(frame.linkType());
    IpPacket theirs =
        octets.length == 0
            ? null
            : PacketFactories.getFactory(org.pcap4j.packet.Packet.class, DataLinkType.class)
                .newInstance(octets, 0, octets.length, link)
                .get(IpPacket.class);
    if (theirs == null) {
      return;
    }
    assertThat(dissector.dissect(frame)).as(where).isEqualTo(Verdict.IP);
    Packet ours = dissector.packet();
    compared[0]++;
    assertThat(address(ours.sourceHigh(), ours.sourceLow()))
        .as(where)
        .isEqualTo(new BigInteger(1, theirs.getHeader().getSrcAddr().getAddress()));
    assertThat(address(ours.destinationHigh(), ours.destinationLow()))
        .as(where)
        .isEqualTo(new BigInteger(1, theirs.getHeader().getDstAddr().getAddress()));
    if (theirs.getHeader() instanceof IpV4Packet.IpV4Header header
        && header.getTotalLength() != 0) {
      assertThat(
              List.of(
                  (int) ours.ipLength(),
                  ours.classOfService(),
                  ours.protocol(),
                  ours.fragmentOffset()))
          .as(where)
          .containsExactly(
              header.getTotalLengthAsInt(),
              header.getTos().value() & 0xFF,
              header.getProtocol().value() & 0xFF,
              (int) header.getFragmentOffset());
    } else if (theirs.getHeader() instanceof IpV6Packet.IpV6Header header) {
      assertThat(ours.ipLength()).as(where).isEqualTo(40 + header.getPayloadLengthAsInt());
    }
    if (theirs.getPayload() instanceof TransportPacket transport) {
      compared[1]++;
      assertThat(List.of(ours.sourcePort(), ours.destinationPort()))
          .as(where)
          .containsExactly(
              transport.getHeader().getSrcPort().valueAsInt(),
              transport.getHeader().getDstPort().valueAsInt());
    }
    if (theirs.getPayload() instanceof TcpPacket tcp) {
      assertThat(List.of((ours.tcpFlags() & 1) != 0, (ours.tcpFlags() & 2) != 0))
          .as(where)
          .containsExactly(tcp.getHeader().getFin(), tcp.getHeader().getSyn());
    } else if (theirs.getPayload() instanceof IcmpV4CommonPacket icmp && ours.ipVersion() == 4) {
      assertThat(ours.icmpTypeCode() >> 8)
          .as(where)
          .isEqualTo(icmp.getHeader().getType().value() & 0xFF);
    }
  }

  private static BigInteger address(long high, long low) {
    return new BigInteger(1, ByteBuffer.allocate(16).putLong(high).putLong(low).array());
  }
}
