package dev.flowfold.packet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Wire;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class DissectorTest {
  private static final String IPV4 =
      Frames.ip(Frames.CLIENT, Frames.SERVER, 17, Frames.udp(1234, 53, 2));
  private static final String IPV6 =
      Frames.ip("2001:db8::1", "2001:db8::2", 17, Frames.udp(1234, 53, 2));

  private final Dissector dissector = new Dissector();
  private final Packet packet = dissector.packet();

  static Stream<Arguments> links() {
    return Stream.of(
        Arguments.of("Ethernet", 1, Frames.ethernet(IPV4), -1),
        Arguments.of(
            "five tags",
            1,
            Frames.MACS + "88a8 e00a 9100 0002 8100 0003 8100 0004 8100 0005 86dd" + IPV6,
            10),
        Arguments.of("tag 0", 1, Frames.MACS + "8100 0000 0800" + IPV4, 0),
        Arguments.of("MPLS", 1, Frames.MACS + "8847 00001040 00002140" + IPV6, -1),
        Arguments.of(
            "pseudowire", 1, Frames.MACS + "8847 00002140 00000000" + Frames.ethernet(IPV4), -1),
        Arguments.of("PPPoE", 1, Frames.MACS + "8100 0007 8864 1100 0001 0020 0021" + IPV4, 7),
        Arguments.of("SNAP", 1, Frames.MACS + "0026 aaaa03 000000 0800" + IPV4, -1),
        Arguments.of("SLL", 113, "0000 0001 0006 0200000000010000 8100 0009 0800" + IPV4, 9),
        Arguments.of("SLL2", 276, "86dd 0000 00000002 0001 00 06 0200000000010000" + IPV6, -1),
        Arguments.of("raw", 101, IPV6, -1),
        Arguments.of("raw IPv4", 228, IPV4, -1),
        Arguments.of("loopback", 0, "02000000" + IPV4, -1),
        Arguments.of("big-endian loopback", 0, "0000001e" + IPV6, -1),
        Arguments.of("loopback with an EtherType", 0, "00080000" + IPV4, -1),
        Arguments.of("loopback with an HDLC header", 0, "0f000800" + IPV4, -1),
        Arguments.of("OpenBSD loopback", 108, "00000018" + IPV6, -1),
        Arguments.of("PPP", 9, "ff03 0057" + IPV6, -1),
        Arguments.of("compressed PPP", 9, "21" + IPV4, -1),
        Arguments.of("Cisco HDLC", 104, "0f00 0800" + IPV4, -1),
        Arguments.of("NFLOG", 239, "02 00 0001 0500 0a00 00000000 2200 0900" + IPV4, -1));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("links")
  void findsTheIpHeaderBehind(String name, int linkType, String frame, int vlan) {
    assertThat(dissector.dissect(Frames.frame(linkType, frame, 0))).isEqualTo(Verdict.IP);
    assertThat(
            List.of(
                packet.vlanId(), packet.protocol(), packet.sourcePort(), packet.destinationPort()))
        .containsExactly(vlan, 17, 1234, 53);
    assertThat(packet.ipLength()).isEqualTo(packet.ipVersion() == 4 ? 30 : 50);
  }

  /** Each buffer ends where the frame does, so a read past the frame would throw. */
  @ParameterizedTest(name = "{0}")
  @MethodSource("links")
  void neverReadsPastAFrameHoweverCutOrChanged(String name, int linkType, String frame, int vlan) {
    byte[] whole = Wire.hex(frame);
    Random random = new Random(1);
    for (int length = 0; length <= whole.length; length++) {
      boolean hasIpHeader = length >= whole.length - 10;
      assertThat(
              dissector.dissect(
                      Frames.frame(linkType, Arrays.copyOf(whole, length), whole.length, 0))
                  == Verdict.IP)
          .isEqualTo(hasIpHeader);
      for (int round = 0; length > 0 && round < 300; round++) {
        byte[] changed = Arrays.copyOf(whole, length);
        changed[random.nextInt(length)] =
            (byte) (random.nextBoolean() ? random.nextInt(64) : random.nextInt());
        if (dissector.dissect(Frames.frame(linkType, changed, whole.length, 0)) == Verdict.IP) {
          assertThat(packet.payloadLength()).isBetween(0, length - packet.payloadOffset());
        }
      }
    }
  }

  @Test
  void skipsIpv4Options() {
    dissector.dissect(
        Frames.frame(
            101,
            "46b8 002c 0000 0000 4006 0000 c0000201 c0000202 94040000" + Frames.tcp(1, 2, 0x112, 0),
            0));
    assertThat(List.of(packet.classOfService(), packet.sourcePort(), packet.tcpFlags()))
        .containsExactly(0xb8, 1, 0x112);
  }

  @Test
  void skipsIpv6ExtensionHeaders() {
    String chain =
        "2b00 000000000000"
            + "3c01 0000000000000000000000000000"
            + "3300 000000000000"
            + "8401 00000000000000000000";
    dissector.dissect(
        Frames.frame(101, Frames.ip("::1", "::2", 0, chain + "0b59 0b5a 00000000 00000000"), 0));
    assertThat(List.of(packet.protocol(), packet.sourcePort(), packet.destinationPort()))
        .containsExactly(132, 2905, 2906);
  }

  @Test
  void takesATunnelByItsOuterHeader() {
    dissector.dissect(Frames.frame(101, Frames.ip("203.0.113.1", "203.0.113.2", 4, IPV4), 0));
    assertThat(List.of(packet.sourceLow(), packet.protocol(), packet.sourcePort()))
        .containsExactly(0xCB007101L, 4, 0);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 020000000001 020000000002 0806 0001080006040001, NOT_IP",
    "127, 00000000, UNKNOWN_LINK",
    "101, 4500 001c, TRUNCATED",
    "101, 4400 001c 0000 0000 4011 0000 c0000201 c0000202, MALFORMED",
    "101, 4500 0013 0000 0000 4011 0000 c0000201 c0000202, MALFORMED",
    "101, 7500 001c 0000 0000 4011 0000 c0000201 c0000202, MALFORMED"
  })
  void saysWhyAFrameIsNotMetered(int linkType, String frame, Verdict verdict) {
    assertThat(dissector.dissect(Frames.frame(linkType, frame, 0))).isEqualTo(verdict);
  }
}
