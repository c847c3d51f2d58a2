package dev.flowfold.meter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.capture.Frame;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.packet.Dissector;
import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SelectionTest {
  private static final int PACKETS = 8000;

  @Test
  void countTakesTheFirstOfEachRun() {
    assertThat(selected(1, "count:2/1000")).startsWith(0L, 1L, 1000L, 1001L).hasSize(16);
  }

  @Test
  void timeTakesTheFirstPartOfEachPeriod() {
    assertThat(selected(1, "time:3ms/1s")).startsWith(0L, 1L, 2L, 1000L).hasSize(24);
  }

  @Test
  void randomTakesExactlySoManyOfEachPopulation() {
    assertThat(
            selected(1, "random:5/100").stream()
                .collect(Collectors.groupingBy(port -> port / 100, Collectors.counting()))
                .values())
        .hasSize(80)
        .containsOnly(5L);
  }

  @Test
  void aSeedRepeatsTheChoices() {
    List<Long> chosen = selected(7, "probability:0.1");
    // Four standard deviations of the binomial distribution.
    assertThat(chosen)
        .hasSizeBetween(800 - 108, 800 + 108)
        .isEqualTo(selected(7, "probability:10%"))
        .isNotEqualTo(selected(8, "probability:0.1"));
  }

  @Test
  void eachSelectorSeesWhatTheLastLetPass() {
    assertThat(selected(1, "match:sourceTransportPort=5-30", "count:1/10"))
        .containsExactly(5L, 15L, 25L);
    assertThat(selected(1, "count:1/10", "match:sourceTransportPort=5-30"))
        .containsExactly(10L, 20L, 30L);
  }

  /**
   * The hashes are those of the RFC's code and formula, and of zlib, over the octets that the RFC
   * lists.
   */
  @ParameterizedTest
  @CsvSource({
    "4, '', 2767705853",
    "6, '', 2877681399",
    "4, ',function=crc,seed=7', 1915040206",
    "4, ',function=ipsx', 16920"
  })
  void hashesTheFieldsThatTheRfcNames(int version, String settings, long hash) {
    String udp = "9c40 0035 000c beef aaaaaaaa";
    Metering metering =
        reports("hash:range=" + hash + "-" + hash + settings)
            .at(
                0,
                Frames.ethernet(
                    version == 4
                        ? Frames.ipv4(Frames.CLIENT, Frames.SERVER, 17, 32, 0x1234, 0x4000, udp)
                        : Frames.ip(
                            "102:304:506:708:90a:b0c:d0e:f10",
                            "1112:1314:1516:1718:191a:1b1c:1d1e:1f20",
                            17,
                            udp)));
    assertThat(metering.finish().rows).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "4, bob, 6",
    "4, bob, 17",
    "6, bob, 6",
    "6, bob, 17",
    "4, crc, 17",
    "6, crc, 6",
    "4, ipsx, 6",
    "6, ipsx, 6"
  })
  void hashPicksTheSamePacketsAfterARouterAtTheConfiguredRate(
      int version, String function, int protocol) {
    Metering before = reports("hash:1/16,function=" + function);
    Metering after = reports("hash:1/16,function=" + function);
    Random random = new Random(1);
    for (int i = 0; i < PACKETS; i++) {
      String transport =
          protocol == 6 ? "9c40 0050 %08x 00000002 5010 ffff SUM 0000" : "9c40 0035 000c SUM %08x";
      transport = transport.formatted(random.nextInt());
      before.at(
          i,
          Frames.ethernet(packet(version, protocol, transport.replace("SUM", "1111"), i, false)));
      after.at(
          i,
          Frames.MACS
              + "8100 0064"
              + (version == 4 ? "0800" : "86dd")
              + packet(version, protocol, transport.replace("SUM", "2222"), i, true));
    }
    assertThat(before.finish("observationTimeNanoseconds", "digestHashValue"))
        .hasSizeBetween(500 - 87, 500 + 87)
        .isEqualTo(after.finish("observationTimeNanoseconds", "digestHashValue"));
  }

  @Test
  void acrossNatNeitherSelectionNorDigestSeesAddressesOrPorts() {
    List<List<String>> sides = new ArrayList<>();
    for (String source : List.of("10.0.0.1", Frames.CLIENT)) {
      Metering metering = reports("hash:1/4");
      metering.digest = new DigestOptions(32, 32, true);
      for (int i = 0; i < 400; i++) {
        metering.at(
            i,
            Frames.ethernet(
                Frames.ip(source, Frames.SERVER, 17, Frames.udp(source.length(), 53, i))));
      }
      sides.add(metering.finish("ipTotalLength", "digestHashValue"));
      assertThat(metering.records.column("digestHashValue")).allMatch(digest -> digest >>> 32 == 0);
    }
    assertThat(sides.get(0)).hasSizeBetween(65, 135).isEqualTo(sides.get(1));
  }

  @Test
  void aSelectedFragmentHasThePortsOfAFirstThatWasNot() {
    Metering metering =
        reports("match:ipTotalLength=24")
            .at(
                0,
                Frames.ethernet(
                    Frames.ipv4(
                        Frames.CLIENT, Frames.SERVER, 17, 28, 9, 0x2000, Frames.udp(7, 53, 0))))
            .at(
                0,
                Frames.ethernet(
                    Frames.ipv4(Frames.CLIENT, Frames.SERVER, 17, 24, 9, 1, "aaaaaaaa")));
    assertThat(metering.finish("sourceTransportPort")).containsExactly("7");
  }

  @ParameterizedTest
  @CsvSource({
    "header:4, 04 4500001c",
    "payload:64, 08 0007003500080000",
    "frame:14, 0001 002e 0e 020000000001 020000000002 0800"
  })
  void aSectionEndsWithItsPacketAndHasNoPadding(String section, String expected) {
    Batch values = Batch.blank();
    Frame frame = Frames.frame(1, Frames.datagram(7) + "00000000", 0);
    Dissector dissector = new Dissector();
    dissector.dissect(frame);
    Section.parse(section).cut(frame, dissector.packet(), values);
    assertThat(Arrays.copyOf(values.data(), values.length())).isEqualTo(Wire.hex(expected));
  }

  private static String packet(
      int version, int protocol, String transport, int id, boolean routed) {
    if (version == 6) {
      String ip = Frames.ip("2001:db8::1", "2001:db8::2", protocol, transport);
      return routed ? ip.replaceFirst("60000000", "6b900000").replaceFirst(" 40 ", " 3f ") : ip;
    }
    String ip =
        Frames.ipv4(
            Frames.CLIENT,
            Frames.SERVER,
            protocol,
            20 + Frames.length(transport),
            id,
            0x4000,
            transport);
    return routed
        ? ip.replaceFirst("4500", "45b9").replaceFirst(" 40 (..) 0000", " 3f $1 abcd")
        : ip;
  }

  private static Metering reports(String... selectors) {
    Metering metering = new Metering();
    metering.kind = RecordKind.PACKETS;
    metering.selectors = List.of(selectors);
    return metering;
  }

  /** One packet in each millisecond, whose port is its number. */
  private static List<Long> selected(long seed, String... selectors) {
    Metering metering = reports(selectors);
    metering.seed = seed;
    for (int i = 0; i < PACKETS; i++) {
      metering.at(i / 1000.0, Frames.datagram(i));
    }
    return metering.finish().column("sourceTransportPort");
  }
}
