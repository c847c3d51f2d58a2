package dev.flowfold.collector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flowfold.testing.Receiver;
import dev.flowfold.testing.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LossyRulesTest {
  private static final Duration LIFETIME = Duration.ofMinutes(30);

  private final Receiver receiver = new Receiver(new SessionRules.Lossy(LIFETIME));

  @Test
  void expiresADefinitionThatIsNotRefreshed() throws Exception {
    receiver
        .take(UnfoldingTest.templates().set(257, "01 0050", "02 01bb"))
        .pass(Duration.ofMinutes(29));
    receiver
        .take(UnfoldingTest.templates().sequence(2).set(257, "02 01bb"))
        .pass(Duration.ofMinutes(2));
    receiver.take(Wire.message().sequence(3).set(256, "01 06", "02 06"));
    assertThat(receiver.records.hex()).containsExactly("01bb06");
    assertThat(receiver.anomalies())
        .isEqualTo(Map.of(Anomaly.EXPIRED_DEFINITION, 1L, Anomaly.EXPIRED_ID, 1L));
  }

  @Test
  void warnsOfAChangedDefinitionAndTakesTheNew() throws Exception {
    receiver.take(
        UnfoldingTest.templates().set(257, "01 0050", "01 0050", "01 01bb").set(256, "01 06"));
    assertThat(receiver.records.hex()).containsExactly("01bb06");
    assertThat(receiver.anomalies()).isEqualTo(Map.of(Anomaly.CHANGED_DEFINITION, 1L));
  }

  @Test
  void decodesRecordsThatOvertookTheirTemplatesAndDefinitions() throws Exception {
    receiver.take(
        Wire.message().sequence(1).set(256, "01 06"),
        UnfoldingTest.templates().set(257, "01 0050"));
    assertThat(receiver.records.hex()).containsExactly("005006");
  }

  @Test
  void holdsRecordsForLessThanTheLifetime() throws Exception {
    Receiver brief = new Receiver(new SessionRules.Lossy(Duration.ofSeconds(3)));
    brief.take(UnfoldingTest.templates().set(256, "01 06")).pass(Duration.ofSeconds(2));
    brief.take(Wire.message().sequence(1).set(257, "01 0050"));
    assertThat(brief.records.rows).isEmpty();
    assertThat(brief.anomalies()).isEqualTo(Map.of(Anomaly.UNDEFINED_ID, 1L));
  }

  @Test
  void takesBackTheLossOfAMessageThatComesLate() throws Exception {
    receiver.take(
        UnfoldingTest.templates().set(257, "01 0050"),
        Wire.message().sequence(3).set(256, "01 11"),
        Wire.message().sequence(2).set(256, "01 06"),
        Wire.message().sequence(1).set(256, "01 01"));
    assertThat(receiver.records.hex()).containsExactly("005011", "005006", "005001");
    assertThat(receiver.anomalies()).isEmpty();
  }

  @Test
  void takesAThoroughShuffleForNoRestart() throws Exception {
    receiver.take(UnfoldingTest.templates().set(257, "01 0050"));
    List<Integer> order = new ArrayList<>(IntStream.rangeClosed(1, 1000).boxed().toList());
    for (int from = 0; from < order.size(); from += 100) {
      Collections.shuffle(order.subList(from, from + 100), new Random(from));
    }
    for (int sequence : order) {
      receiver.take(Wire.message().sequence(sequence).set(256, "01 06"));
    }
    assertThat(receiver.records.rows).hasSize(1000);
    assertThat(receiver.anomalies()).isEmpty();
  }

  @Test
  void skipsADuplicatedDatagram() throws Exception {
    Wire first = UnfoldingTest.templates().set(257, "01 0050");
    Wire second = Wire.message().sequence(1).set(256, "01 06");
    receiver.take(first, second, first, second, Wire.message().sequence(2).set(256, "01 11"));
    assertThat(receiver.records.hex()).containsExactly("005006", "005011");
    assertThat(receiver.anomalies()).isEqualTo(Map.of(Anomaly.DUPLICATE_MESSAGE, 2L));
  }

  @Test
  void neverReadsARestartedExportersRecordsWithItsOldDefinitions() throws Exception {
    receiver.take(
        UnfoldingTest.templates().set(257, "01 0050"),
        Wire.message().sequence(1).set(256, "01 06", "01 06"));
    // The restarted exporter's first datagram, which defines id 1 anew, is lost.
    receiver.take(UnfoldingTest.templates().sequence(1).set(256, "01 11"));
    assertThat(receiver.records.hex()).containsExactly("005006", "005006");
    receiver.take(Wire.message().sequence(2).set(257, "01 01bb"));
    assertThat(receiver.records.hex()).endsWith("01bb11");
    assertThat(receiver.anomalies()).isEqualTo(Map.of(Anomaly.EXPORTER_RESTART, 1L));
  }

  @Test
  void noticesARestartFromTheUpperHalfOfTheSequenceNumbers() throws Exception {
    receiver.take(
        UnfoldingTest.templates().sequence((int) 3_000_000_000L).set(257, "01 0050"),
        UnfoldingTest.templates().sequence(1).set(256, "01 11"));
    assertThat(receiver.records.rows).isEmpty();
    assertThat(receiver.anomalies()).isEqualTo(Map.of(Anomaly.EXPORTER_RESTART, 1L));
  }

  @Test
  void takesNoOvertakenTemplateRefreshForARestart() throws Exception {
    receiver.take(
        UnfoldingTest.templates().set(257, "01 0050"),
        Wire.message().sequence(1).set(256, "01 06"),
        UnfoldingTest.templates().sequence(1),
        Wire.message().sequence(2).set(256, "01 11"));
    assertThat(receiver.records.hex()).containsExactly("005006", "005011");
    assertThat(receiver.anomalies()).isEmpty();
  }

  @Test
  void goesOnReadingAPlainExporterThatNumbersEveryMessageZero() throws Exception {
    receiver.take(
        Wire.message().template(256, "ipTTL").set(256, "01"), Wire.message().set(256, "02"));
    assertThat(receiver.records.hex()).containsExactly("01", "02");
  }

  @Test
  void ignoresTemplateWithdrawals() throws Exception {
    receiver.take(Wire.message().template(256, "ipTTL").set(2, "0100 0000").set(256, "01"));
    assertThat(receiver.records.hex()).containsExactly("01");
  }

  @Test
  void takesNothingFromABadDatagram() {
    Wire bad = Wire.message().template(256, "interfaceName").set(256, "0141", "0941");
    assertThatThrownBy(() -> receiver.take(bad)).hasMessageContaining("runs past");
    assertThat(receiver.records.rows).isEmpty();
  }

  @Test
  void takesADuplicateThousandsOfDatagramsLateForNoRestart() throws Exception {
    receiver.take(UnfoldingTest.templates().set(257, "01 0050"));
    for (int sequence = 1; sequence <= 5001; sequence++) {
      receiver.take(Wire.message().sequence(sequence).set(256, "01 06"));
    }
    receiver.take(
        Wire.message().sequence(1).set(256, "01 06"),
        Wire.message().sequence(5002).set(256, "01 06"));
    assertThat(receiver.records.rows).hasSize(5002);
    assertThat(receiver.anomalies()).isEqualTo(Map.of(Anomaly.DUPLICATE_MESSAGE, 1L));
  }
}
