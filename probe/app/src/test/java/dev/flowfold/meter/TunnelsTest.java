package dev.flowfold.meter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Wire;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class TunnelsTest {
  private static final String INNER = Frames.ip("10.0.0.1", "10.0.0.2", 17, Frames.udp(7, 53, 4));
  private static final String INNER_FRAME = "0a0000000001 0a0000000002 8100 0009 0800" + INNER;

  private final Metering metering = new Metering();

  TunnelsTest() {
    metering.decapDepth = 2;
  }

  static Stream<Arguments> tunnels() {
    return Stream.of(
        Arguments.of("IP in IP", outer(4, INNER), "sourceTransportPort", 7),
        Arguments.of(
            "GRE", outer(47, "b000 0800 00000000 0000002a 00000001" + INNER), "greKey", 42),
        Arguments.of("ERSPAN I", outer(47, "0000 88be" + INNER_FRAME), "vlanId", 9),
        Arguments.of(
            "ERSPAN II",
            outer(47, "1000 88be 00000001 1000 002a 00000000" + INNER_FRAME),
            "layer2SegmentId",
            42),
        Arguments.of(
            "ERSPAN III",
            outer(
                47,
                "1000 22eb 00000001 2000 002a 00000000 0000 0001 0000000000000000" + INNER_FRAME),
            "layer2SegmentId",
            42),
        Arguments.of("VXLAN", vxlan(42, INNER_FRAME), "layer2SegmentId", 1L << 56 | 42),
        Arguments.of(
            "Geneve",
            outer(17, Frames.udp(1, 6081, 0) + "0100 0800 00002a00 00000000" + INNER),
            "layer2SegmentId",
            1L << 56 | 42),
        Arguments.of(
            "GTP-U",
            outer(17, Frames.udp(1, 2152, 0) + "34ff 0000 0000002a 0000 00 85 01 0000 00" + INNER),
            "gtpuTEid",
            42));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("tunnels")
  void metersTheInnerPacketWithItsTunnelsId(String name, String frame, String field, long id) {
    assertThat(metering.at(0, frame).finish("sourceIPv4Address", "octetDeltaCount", field))
        .containsExactly(0x0A000001 + " 32 " + id);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("tunnels")
  void metersEveryCutOfATunnelOnce(String name, String frame) {
    int length = Frames.length(frame);
    for (int captured = 34; captured <= length; captured++) {
      metering.cut(frame, captured, length);
    }
    assertThat(metering.finish().column("packetDeltaCount").stream().mapToLong(n -> n).sum())
        .isEqualTo(length - 33);
  }

  @Test
  void keepsTheSameAddressesInTwoSegmentsApartAndCountsWhatIsNotIpByItsTunnel() {
    metering.at(
        0,
        vxlan(1, INNER_FRAME),
        vxlan(2, INNER_FRAME),
        vxlan(1, INNER_FRAME),
        vxlan(1, Frames.MACS + "0806" + "00".repeat(28)));
    assertThat(metering.finish("destinationTransportPort", "packetDeltaCount"))
        .containsExactly("53 2", "53 1", "4789 1");
  }

  @Test
  void stopsAtItsDepth() {
    String twice =
        Frames.ip("10.0.0.8", "10.0.0.9", 4, Frames.ip("10.0.0.6", "10.0.0.7", 4, INNER));
    assertThat(metering.at(0, outer(4, twice)).finish().column("sourceIPv4Address"))
        .containsExactly(0x0A000006L);
  }

  @Test
  void countsAPacketInAFragmentedTunnelOnceInEitherOrder() {
    String head = Frames.ipv4("10.0.0.1", "10.0.0.2", 17, 1000, 0, 0, Frames.udp(7, 53, 4));
    for (int id = 0; id < 2; id++) {
      String first =
          Frames.ethernet(Frames.ipv4(Frames.CLIENT, Frames.SERVER, 4, 52, id, 0x2000, head));
      String second = Frames.ethernet(Frames.ipv4(Frames.CLIENT, Frames.SERVER, 4, 988, id, 4, ""));
      metering.at(0, id == 0 ? first : second, id == 0 ? second : first);
    }
    assertThat(metering.finish("packetDeltaCount", "octetDeltaCount")).containsExactly("2 2000");
    assertThat(metering.counts.tunnelFragments()).isEqualTo(2);
  }

  @Test
  void offersAddressesTagsLabelsAndExtremes() {
    metering.fields =
        List.of(
            "sourceMacAddress",
            "destinationMacAddress",
            "dot1qVlanId",
            "dot1qCustomerVlanId",
            "mplsTopLabelStackSection",
            "mplsLabelStackSection2",
            "mplsLabelStackSection3",
            "minimumTTL",
            "maximumTTL",
            "minimumIpTotalLength",
            "maximumIpTotalLength");
    String link = Frames.MACS + "88a8 0001 8100 0002 8847 00064a40 000c8140";
    metering.at(
        0,
        link + INNER,
        link
            + Frames.ip("10.0.0.1", "10.0.0.2", 17, Frames.udp(7, 53, 100))
                .replace(" 40 11", " 09 11"));
    assertThat(Wire.hex(metering.finish().hex().get(0)))
        .isEqualTo(
            Wire.hex(
                "020000000002 020000000001 0001 0002 00064a 000c81 000000 09 40 0000000000000020"
                    + " 0000000000000080"));
  }

  private static String vxlan(int network, String frame) {
    return outer(17, Frames.udp(1, 4789, 0) + "08000000 %06x00".formatted(network) + frame);
  }

  private static String outer(int protocol, String payload) {
    return Frames.ethernet(Frames.ip(Frames.CLIENT, Frames.SERVER, protocol, payload));
  }
}
