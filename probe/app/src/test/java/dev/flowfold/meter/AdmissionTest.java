package dev.flowfold.meter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Frames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdmissionTest {
  private static final int MICE = 20_000;
  private static final int ELEPHANTS = 40;

  /** The cache has a hundredth as many places as there are flows. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "multistage:2800,counters=2048,period=7s",
        "multistage:2800",
        "sample-and-hold:2800,oversampling=12",
        "frequent:200",
        "lossy:0.5%,error=0.4%"
      })
  void findsEveryLargeFlowAmongManySmallOnes(String method) {
    Metering metering = new Metering();
    metering.admit = method;
    metering.maxFlows = (MICE + ELEPHANTS) / 100;
    metering.whenFull = method.startsWith("multistage") ? "discard-new" : "discard-smallest";
    List<Integer> ports = new ArrayList<>();
    IntStream.range(0, MICE).forEach(mouse -> ports.add(1000 + mouse));
    IntStream.range(0, ELEPHANTS * 200).forEach(packet -> ports.add(packet % ELEPHANTS));
    Collections.shuffle(ports, new Random(1));
    for (int i = 0; i < ports.size(); i++) {
      metering.at(i / 4000.0 + 3, Frames.datagram(ports.get(i)));
    }
    assertThat(metering.finish().column("sourceTransportPort"))
        .containsAll(LongStream.range(0, ELEPHANTS).boxed().toList())
        .hasSizeLessThanOrEqualTo(metering.maxFlows);
  }

  @Test
  void multistageAdmitsAtThePacketThatReachesTheThreshold() {
    Metering metering = new Metering();
    metering.admit = "multistage:84";
    IntStream.range(0, 5).forEach(second -> metering.at(second, Frames.datagram(1)));
    assertThat(metering.finish("flowStartMilliseconds", "packetDeltaCount"))
        .containsExactly("2000 3");
    assertThat(metering.counts.unadmitted().octets()).isEqualTo(56);
    assertThat(metering.counts.unadmitted().lastPacketMillis()).isEqualTo(1000);
  }

  /**
   * Flow 1 is large and idle, flow 2 small and fresher, and then flow 3 comes to a cache of two.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "export-stalest; 1 2 3",
        "discard-new; 1 2",
        "discard-smallest; 1 3",
        "discard-idlest; 2 3",
        "discard-idlest:packets=2; 1 3",
        "discard-smallest:octets=28; 1 2",
        "discard-idlest:idle=2s; 2 3",
        "discard-idlest:idle=3s; 1 2"
      })
  void aFullCacheGivesWayByItsPolicy(String policy, String exported) {
    Metering metering = new Metering();
    metering.maxFlows = 2;
    metering.whenFull = policy;
    metering
        .at(0, Frames.datagram(1), Frames.datagram(1))
        .at(1, Frames.datagram(2))
        .at(2, Frames.datagram(3));
    assertThat(String.join(" ", metering.finish("sourceTransportPort"))).isEqualTo(exported);
  }

  @Test
  void discardsAlwaysTheSmallestOfMany() {
    Metering metering = new Metering();
    metering.maxFlows = 50;
    metering.whenFull = "discard-smallest";
    List<Integer> sizes = new ArrayList<>(IntStream.range(0, 600).boxed().toList());
    Collections.shuffle(sizes, new Random(2));
    sizes.forEach(
        size ->
            metering.at(
                0,
                Frames.ethernet(
                    Frames.ip(Frames.CLIENT, Frames.SERVER, 17, Frames.udp(size, 53, size)))));
    assertThat(metering.finish().column("sourceTransportPort"))
        .containsAll(LongStream.range(551, 600).boxed().toList())
        .hasSize(50);
  }
}
