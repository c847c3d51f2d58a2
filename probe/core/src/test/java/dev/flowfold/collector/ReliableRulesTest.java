package dev.flowfold.collector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flowfold.testing.Receiver;
import dev.flowfold.testing.Wire;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReliableRulesTest {
  private final Receiver receiver = new Receiver(new SessionRules.Reliable());

  @Test
  void endsTheSessionAtASecondDefinitionOfALiveId() throws Exception {
    receiver.take(UnfoldingTest.templates().set(257, "01 0050"));
    assertThatThrownBy(() -> receiver.take(Wire.message().sequence(1).set(257, "01 0050")))
        .hasMessage("commonPropertiesId 1 is defined twice");
  }

  @Test
  void discardsTheWholeMessageThatWithdrawsAnUnknownId() {
    Wire message = UnfoldingTest.templates().set(257, "01 0050").set(256, "01 06").set(258, "02");
    assertThatThrownBy(() -> receiver.take(message))
        .hasMessageContaining("2 is withdrawn but was not defined");
    assertThat(receiver.records.rows).isEmpty();
  }

  @Test
  void allowsReuseAfterAWithdrawalInTheSameMessage() throws Exception {
    receiver.take(
        UnfoldingTest.templates()
            .set(257, "01 0050")
            .set(258, "01")
            .set(257, "01 01bb")
            .set(256, "01 06"));
    assertThat(receiver.records.hex()).containsExactly("01bb06");
  }

  @Test
  void keepsDefinitionsForAsLongAsTheSession() throws Exception {
    receiver.take(UnfoldingTest.templates().set(257, "01 0050")).pass(Duration.ofDays(400));
    receiver.take(Wire.message().sequence(1).set(256, "01 06"));
    assertThat(receiver.records.hex()).containsExactly("005006");
  }

  @Test
  void givesUpOnHeldRecordsAfterAShortTime() throws Exception {
    receiver
        .take(UnfoldingTest.templates().set(259, "02 01 40").set(256, "02 06"))
        .pass(Limits.HOLD.plusMillis(1));
    assertThat(receiver.anomalies()).isEqualTo(Map.of(Anomaly.UNDEFINED_ID, 1L));
  }

  @Test
  void countsEachSctpStreamsSequenceByItself() throws Exception {
    byte[] first = Wire.message().template(256, "ipTTL").set(256, "01 02 03").bytes();
    byte[] second = Wire.message().sequence(50).set(256, "04").bytes();
    receiver.session.accept(first, first.length, 0, 0);
    receiver.session.accept(second, second.length, 1, 0);
    assertThat(receiver.anomalies()).isEmpty();
  }

  @Test
  void letsNoPeerStarveAnother() throws Exception {
    MemoryPool memory = new MemoryPool(1 << 20, 4);
    for (int greedy = 0; greedy < 3; greedy++) {
      Receiver peer =
          new Receiver(new SessionRules.Reliable(), memory).take(UnfoldingTest.templates());
      peer.take(definitions(8000));
      assertThat(peer.counts.count(Anomaly.OVER_LIMIT)).isBetween(5000L, 7500L);
    }
    Receiver modest =
        new Receiver(new SessionRules.Reliable(), memory).take(UnfoldingTest.templates());
    modest.take(definitions(500).set(256, "07 06"));
    assertThat(modest.anomalies()).isEmpty();
    assertThat(modest.records.hex()).containsExactly("005006");
  }

  @Test
  void givesItsMemoryBackWhenItCloses() throws Exception {
    MemoryPool memory = new MemoryPool(1 << 20, 64);
    for (int round = 0; round < 10; round++) {
      Receiver peer = new Receiver(new SessionRules.Reliable(), memory).take(definitions(1000));
      assertThat(peer.anomalies()).isEmpty();
      peer.session.close();
    }
  }

  private static Wire definitions(int count) {
    String[] records =
        IntStream.range(0, count).mapToObj("%04x 0050"::formatted).toArray(String[]::new);
    return Wire.message()
        .options(300, 1, "commonPropertiesId:2", "sourceTransportPort")
        .set(300, records);
  }
}
