package dev.flowfold.meter;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.flowfold.capture.Frame;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.testing.Collected;
import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Wire;
import java.lang.management.ManagementFactory;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class CountingTest {
  private static final int MORE_FRAGMENTS = 0x2000;

  private final Metering metering = new Metering();

  @Test
  void writesTheFieldsOfTheDesignInItsOrder() {
    String ping =
        Frames.MACS
            + "8100 0005 0800"
            + Frames.ip(Frames.CLIENT, Frames.SERVER, 1, "0303 0000 00000000");
    Collected.Row row = metering.at(1, ping).at(2.5, ping).finish().rows.get(0);
    assertThat(String.join(" ", row.names()))
        .isEqualTo(
            "sourceIPv4Address destinationIPv4Address ipClassOfService protocolIdentifier"
                + " sourceTransportPort destinationTransportPort icmpTypeCodeIPv4 vlanId"
                + " tcpControlBits flowEndReason flowStartMilliseconds flowEndMilliseconds"
                + " packetDeltaCount octetDeltaCount");
    assertThat(Wire.hex(row.hex()))
        .isEqualTo(
            Wire.hex(
                "c0000201 c6336402 00 01 0000 0000 0303 0005 0000 04 00000000000003e8"
                    + " 00000000000009c4 0000000000000002 0000000000000038"));
  }

  @Test
  void keysIcmpv6ByTypeAndCode() {
    for (String typeAndCode : List.of("8000", "0104", "8000")) {
      metering.at(0, Frames.ethernet(Frames.ip("::1", "::2", 58, typeAndCode + "0000")));
    }
    assertThat(metering.finish("protocolIdentifier", "icmpTypeCodeIPv6", "packetDeltaCount"))
        .containsExactly("58 32768 2", "58 260 1");
  }

  @Test
  void countsNeitherPaddingNorTheSnapLength() {
    String large =
        Frames.ethernet(Frames.ip(Frames.CLIENT, Frames.SERVER, 17, Frames.udp(1, 53, 972)));
    metering.at(0, Frames.datagram(1) + "00".repeat(18)).cut(large, 38, 1014).cut(large, 34, 1014);
    assertThat(metering.finish("sourceTransportPort", "octetDeltaCount"))
        .containsExactly("1 1028", "0 1000");
  }

  @Test
  void countsAnOffloadedSegmentByItsWireLengthAndAnOverlongOneByItsIpLength() {
    metering.cut(
        Frames.ethernet(
            Frames.ipv4(Frames.CLIENT, Frames.SERVER, 6, 0, 0, 0, Frames.tcp(1, 80, 0, 0))),
        54,
        70_014);
    metering.cut(
        Frames.ethernet(
            Frames.ipv4(Frames.CLIENT, Frames.SERVER, 6, 1500, 0, 0, Frames.tcp(2, 80, 0, 0))),
        54,
        54);
    metering.cut(
        Frames.ethernet("60000000 0000 06 40" + "01".repeat(32) + Frames.tcp(3, 80, 0, 0)),
        74,
        90_014);
    assertThat(metering.finish("sourceTransportPort", "octetDeltaCount"))
        .containsExactly("1 70000", "2 1500", "3 90000");
  }

  @Test
  void doesNotWrapPast4GiB() {
    String largest =
        Frames.ethernet(
            Frames.ipv4(Frames.CLIENT, Frames.SERVER, 17, 65_535, 0, 0, Frames.udp(1, 2, 0)));
    for (int i = 0; i < 70_000; i++) {
      metering.cut(largest, 42, 65_549);
    }
    assertThat(metering.finish().column("octetDeltaCount")).containsExactly(70_000L * 65_535);
  }

  @ParameterizedTest
  @ValueSource(strings = {"012", "120", "201"})
  void countsFragmentsTowardsTheirFirstsPortsInAnyOrder(String order) {
    for (int piece : order.chars().map(c -> c - '0').toArray()) {
      int more = piece < 2 ? 1 : 0;
      String payload = piece == 0 ? Frames.udp(7, 53, 0) : "ee".repeat(8);
      metering.at(
          0,
          Frames.ethernet(
              Frames.ipv4(
                  Frames.CLIENT,
                  Frames.SERVER,
                  17,
                  28,
                  99,
                  more * MORE_FRAGMENTS + piece,
                  payload)));
      metering.at(
          0,
          Frames.ethernet(
              Frames.ip(
                  "::1", "::2", 44, "1100 %04x 00000063".formatted(piece << 3 | more) + payload)));
    }
    assertThat(metering.finish("protocolIdentifier", "sourceTransportPort", "packetDeltaCount"))
        .containsExactly("17 7 3", "17 7 3");
  }

  @Test
  void losesNoFragmentWhoseFirstNeverComesHoweverManyThereAre() {
    int count = Fragments.MAX_WAITING + 100;
    for (int i = 0; i < count; i++) {
      metering.at(
          0,
          Frames.ethernet(Frames.ipv4(Frames.CLIENT, Frames.SERVER, 17, 20, i / 2, 1 + i % 2, "")));
    }
    assertThat(metering.finish("sourceTransportPort", "packetDeltaCount"))
        .containsExactly("0 " + count);
    assertThat(metering.counts.unmatchedFragments()).isEqualTo(count);
  }

  @Test
  void keepsVlansApartByTheOutermostTag() {
    String ip = "0800" + Frames.ip(Frames.CLIENT, Frames.SERVER, 17, Frames.udp(1, 2, 0));
    metering.at(
        0,
        Frames.MACS + ip,
        Frames.MACS + "8100 0000" + ip,
        Frames.MACS + "88a8 0007 8100 0001" + ip,
        Frames.MACS + "88a8 0007 8100 0002" + ip);
    assertThat(metering.finish().column("packetDeltaCount")).containsExactly(1L, 1L, 2L);
  }

  @Test
  void putsAKeyOfTheUsersInPlaceOfTheUsualHeaderFields() {
    metering.key = List.of("SourceIPv4Address");
    metering
        .at(
            0,
            Frames.datagram(1),
            Frames.segment(true, Frames.RST),
            Frames.ethernet(Frames.ip("::c000:201", "::2", 59, "")))
        .at(9, Frames.datagram(2));
    assertThat(metering.finish().column("packetDeltaCount")).containsExactly(3L, 1L);
    assertThat(metering.records.rows.get(1).names())
        .startsWith("sourceIPv6Address", "tcpControlBits");
  }

  @Test
  void writesTheFieldsThatAreAskedFor() {
    metering.fields = List.of("flowDurationMilliseconds", "ipTTL", "flowStartSeconds", "ipVersion");
    assertThat(metering.at(3.25, Frames.datagram(1)).at(4, Frames.datagram(1)).finish().hex())
        .containsExactly("000002ee" + "40" + "00000003" + "04");
  }

  @ParameterizedTest
  @EnumSource(RecordKind.class)
  void allocatesNothingForAPacket(RecordKind kind) {
    metering.kind = kind;
    Meter meter = metering.meter(batch -> {});
    byte[] octets = Wire.hex(Frames.segment(true, Frames.ACK));
    Frame frame = Frames.frame(1, octets, octets.length, 0);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = 0;
    for (int i = 0; i < 600_000; i++) {
      before = i == 100_000 ? threads.getCurrentThreadAllocatedBytes() : before;
      Octets.put16(octets, 34, i / 3 % 5000);
      octets[20] = (byte) (i % 100 == 0 ? 0x20 : 0);
      octets[47] = (byte) (i % 17 == 0 ? Frames.FIN : Frames.ACK);
      frame.wrap(frame.buffer(), 0, octets.length, octets.length, i * 100_000L);
      meter.accept(frame);
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before)
        .as("octets for 500,000 packets")
        .isLessThan(50_000);
    assertThat(metering.counts.records()).isGreaterThan(100_000);
  }
}
