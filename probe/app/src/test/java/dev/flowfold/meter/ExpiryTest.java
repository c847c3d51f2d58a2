package dev.flowfold.meter;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.flowfold.capture.Frame;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Wire;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ExpiryTest {
  private static final String[] TIMES = {
    "flowStartMilliseconds", "flowEndMilliseconds", "flowEndReason"
  };
  private static final String[] COUNTS = {
    "sourceTransportPort", "packetDeltaCount", "flowEndReason"
  };
  private static final int FIN_ACK = Frames.FIN | Frames.ACK;
  private static final int SYN_ACK = Frames.SYN | Frames.ACK;

  private final Metering metering = new Metering();

  @Test
  void endsAFlowThatHasBeenIdle() {
    metering.at(0, Frames.datagram(1)).at(29.9, Frames.datagram(1)).at(60, Frames.datagram(1));
    assertThat(metering.finish(TIMES)).containsExactly("0 29900 1", "60000 60000 4");
  }

  @Test
  void cutsALongFlowAtTheActiveTimeoutWhetherOrNotAPacketComes() {
    metering.activeSeconds = 10;
    for (int second = 0; second < 15; second++) {
      metering.at(second, Frames.datagram(1));
    }
    assertThat(metering.at(21, Frames.datagram(2)).finish(TIMES))
        .containsExactly("0 9000 2", "10000 14000 2", "21000 21000 4");
  }

  @Test
  void neverEndsAFlowBeforeItsStartWhenTheClockStepsBack() {
    metering
        .at(1000, Frames.datagram(1))
        .at(995, Frames.datagram(1))
        .at(100, Frames.datagram(1))
        .at(101, Frames.datagram(1));
    assertThat(metering.finish(TIMES)).containsExactly("995000 1000000 1", "100000 101000 4");
  }

  @Test
  void keepsTheLastAcknowledgementInAClosedConnectionAndExportsItSoon() {
    close().at(4, Frames.datagram(9));
    assertThat(metering.counts.records()).isEqualTo(2);
    assertThat(metering.finish(COUNTS)).containsExactly("80 2 3", "40000 3 3", "9 1 4");
  }

  @Test
  void keepsAHalfClosedConnectionOpen() {
    metering
        .at(0, Frames.segment(false, Frames.ACK), Frames.segment(true, FIN_ACK))
        .at(20, Frames.segment(false, Frames.ACK), Frames.segment(true, Frames.ACK));
    assertThat(metering.finish(COUNTS)).containsExactly("80 2 4", "40000 2 3");
  }

  @Test
  void endsBothDirectionsAtAReset() {
    metering.at(0, Frames.segment(true, Frames.SYN), Frames.segment(false, Frames.RST));
    assertThat(metering.finish(COUNTS)).containsExactly("40000 1 3", "80 1 3");
  }

  @Test
  void beginsANewFlowWhenThePortsAreReused() {
    metering.kind = RecordKind.BIFLOWS;
    close().at(0.5, Frames.segment(true, Frames.SYN));
    assertThat(
            metering.finish(
                "packetDeltaCount",
                "reversePacketDeltaCount",
                "tcpControlBits",
                "reverseTcpControlBits",
                "flowEndReason"))
        .containsExactly("3 2 19 19 3", "1 0 2 0 4");
  }

  @Test
  void makesTheClientTheSourceAlthoughTheSynAckWasStoredFirst() {
    metering.kind = RecordKind.BIFLOWS;
    metering
        .at(1.001, Frames.segment(false, SYN_ACK))
        .at(1, Frames.segment(true, Frames.SYN), Frames.segment(true, Frames.ACK));
    assertThat(
            metering.finish(
                "sourceIPv4Address",
                "sourceTransportPort",
                "octetDeltaCount",
                "reverseOctetDeltaCount",
                "flowStartMilliseconds"))
        .containsExactly(0xC0000201L + " 40000 80 40 1000");
  }

  @Test
  void exportsTheStalestFlowWhenTheCacheIsFull() {
    metering.maxFlows = 2;
    metering
        .at(1, Frames.datagram(1))
        .at(2, Frames.datagram(2))
        .at(3, Frames.datagram(1))
        .at(4, Frames.datagram(3));
    assertThat(metering.finish(COUNTS)).containsExactly("2 1 5", "1 2 4", "3 1 4");
  }

  @Test
  void passesTenMillionKeysThroughADefaultCacheInFlatMemory() {
    metering.maxFlows = CacheOptions.USUAL.maxFlows();
    long[] packets = {0};
    Meter meter = metering.meter(batch -> packets[0] += batch.count());
    byte[] octets = Wire.hex(Frames.datagram(1));
    Frame frame = Frames.frame(1, octets, octets.length, 0);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long whenFull = 0;
    for (int key = 0; key < 10_000_000; key++) {
      whenFull = key == 2_000_000 ? threads.getCurrentThreadAllocatedBytes() : whenFull;
      Octets.put32(octets, 26, key);
      meter.accept(frame);
    }
    meter.finish();
    assertThat(threads.getCurrentThreadAllocatedBytes() - whenFull).isLessThan(100_000);
    assertThat(packets[0]).isEqualTo(10_000_000);
    assertThat(metering.counts.evictedFlows())
        .isEqualTo(10_000_000 - CacheOptions.USUAL.maxFlows());
  }

  @Property(seed = "7", tries = 15)
  void agreesWithAPlainListOfFlowsByRecency(@ForAll long seed) {
    Random random = new Random(seed);
    Metering cache = new Metering();
    cache.maxFlows = 1 + random.nextInt(1500);
    Map<Integer, Integer> open = new LinkedHashMap<>(16, 0.75f, true);
    List<String> expected = new ArrayList<>();
    for (int i = 0; i < 6000; i++) {
      int port = random.nextInt(2000);
      if (!open.containsKey(port) && open.size() == cache.maxFlows) {
        int stalest = open.keySet().iterator().next();
        expected.add(stalest + " " + open.remove(stalest) + " 5");
      }
      open.merge(port, 1, Integer::sum);
      cache.at(i / 5000.0, Frames.datagram(port));
    }
    List<String> records = cache.finish(COUNTS);
    assertThat(records.subList(0, expected.size())).isEqualTo(expected);
    open.forEach((port, packets) -> expected.add(port + " " + packets + " 4"));
    assertThat(records.stream().sorted().toList()).isEqualTo(expected.stream().sorted().toList());
  }

  private Metering close() {
    return metering
        .at(0, Frames.segment(true, Frames.SYN), Frames.segment(false, SYN_ACK))
        .at(0.1, Frames.segment(true, FIN_ACK), Frames.segment(false, FIN_ACK))
        .at(0.2, Frames.segment(true, Frames.ACK));
  }
}
