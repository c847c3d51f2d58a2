package dev.flowfold.collector;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.fold.Unfolder;
import dev.flowfold.testing.Receiver;
import dev.flowfold.testing.Wire;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** RFC 5473 sections 6 and 7, for any exporter's stream. */
class UnfoldingTest {
  private final Receiver receiver = Receiver.file();

  /** 256 uses an id; 257 defines a port; 258 withdraws; 259 defines an id and a TTL. */
  static Wire templates() {
    return Wire.message()
        .template(256, "commonPropertiesId:1", "protocolIdentifier")
        .options(257, 1, "commonPropertiesId:1", "sourceTransportPort")
        .options(258, 1, "commonPropertiesId:1")
        .options(259, 1, "commonPropertiesId:1", "commonPropertiesId:1", "ipTTL");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void matchesIdsByValueWhateverTheirWidth(int width) throws Exception {
    String id = "00".repeat(width - 1) + "07";
    receiver.take(
        templates().template(300, "commonPropertiesId:" + width).set(257, "07 0050").set(300, id));
    assertThat(receiver.records.hex()).containsExactly("0050");
  }

  @Test
  void expandsSeveralIdsAndCascadesWhereTheyStand() throws Exception {
    receiver.take(
        templates()
            .options(301, 1, "commonPropertiesId:2", "octetDeltaCount:1")
            .template(
                300,
                "ipVersion",
                "commonPropertiesId:1",
                "protocolIdentifier",
                "commonPropertiesId:2")
            .set(257, "01 0050")
            .set(259, "02 01 40")
            .set(301, "0100 09")
            .set(300, "04 02 06 0100"));
    assertThat(receiver.records.rows.get(0).names())
        .containsExactly(
            "ipVersion", "sourceTransportPort", "ipTTL", "protocolIdentifier", "octetDeltaCount");
    assertThat(receiver.records.hex())
        .containsExactly("04" + "0050" + "40" + "06" + "0000000000000009");
  }

  @Test
  void letsOneTemplatesIdsStandForDifferentFields() throws Exception {
    receiver.take(
        templates().set(257, "01 0050").set(259, "02 01 40").set(256, "01 06", "02 06", "01 11"));
    assertThat(receiver.records.hex()).containsExactly("005006", "00504006", "005011");
  }

  @Test
  void scopesIdsByDomain() throws Exception {
    receiver.take(
        templates().domain(1).set(257, "01 0050"),
        templates().domain(2).set(257, "01 01bb").set(256, "01 06"),
        Wire.message().domain(1).sequence(1).set(256, "01 06"));
    assertThat(receiver.records.hex()).containsExactly("01bb06", "005006");
  }

  @Test
  void holdsRecordsUntilAllTheirDefinitionsArrive() throws Exception {
    receiver.take(templates().set(256, "02 06").set(259, "02 01 40"));
    assertThat(receiver.records.rows).isEmpty();
    receiver.take(Wire.message().sequence(2).time(1_700_000_009).set(257, "01 0050"));
    assertThat(receiver.records.hex()).containsExactly("00504006");
    assertThat(receiver.records.rows.get(0).exportTimeSeconds()).isEqualTo(1_700_000_000);
  }

  @Test
  void countsRecordsWhoseDefinitionsNeverCome() throws Exception {
    receiver.take(templates().set(259, "02 01 40").set(256, "02 06", "09 06")).session.close();
    assertThat(receiver.anomalies()).isEqualTo(Map.of(Anomaly.UNDEFINED_ID, 2L));
  }

  @Test
  void ignoresRecordsOfAWithdrawnIdEvenIfItIsDefinedAgain() throws Exception {
    receiver.take(
        templates()
            .set(257, "01 0050")
            .set(258, "01")
            .set(256, "01 06")
            .set(257, "01 01bb")
            .set(256, "01 11"));
    assertThat(receiver.records.hex()).containsExactly("01bb11");
    assertThat(receiver.anomalies()).isEqualTo(Map.of(Anomaly.WITHDRAWN_ID, 1L));
  }

  @Test
  void neverUnfoldsAHeldRecordWithAnIdThatWasReusedMeanwhile() throws Exception {
    receiver.take(
        templates()
            .template(300, "commonPropertiesId:1", "commonPropertiesId:1")
            .options(301, 1, "commonPropertiesId:1", "ipTTL")
            .set(257, "01 0050")
            .set(300, "01 02")
            .set(258, "01")
            .set(257, "01 01bb")
            .set(301, "02 40"));
    assertThat(receiver.records.rows).isEmpty();
    assertThat(receiver.anomalies()).isEqualTo(Map.of(Anomaly.WITHDRAWN_ID, 1L));
  }

  @Test
  void reportsCircularDefinitions() throws Exception {
    receiver.take(templates().set(259, "01 02 40", "02 01 41", "03 03 42").set(256, "01 06"));
    assertThat(receiver.records.rows).isEmpty();
    assertThat(receiver.anomalies())
        .isEqualTo(Map.of(Anomaly.CIRCULAR_DEFINITION, 2L, Anomaly.CIRCULAR_ID, 1L));
  }

  @Test
  void followsCascadesToTheLimitAndNoFurther() throws Exception {
    Wire message = templates().set(257, "01 0050");
    for (int id = 2; id <= Unfolder.MAX_DEPTH + 1; id++) {
      message.set(259, "%02x %02x 40".formatted(id, id - 1));
    }
    receiver.take(
        message.set(256, "%02x06 %02x06".formatted(Unfolder.MAX_DEPTH, Unfolder.MAX_DEPTH + 1)));
    assertThat(receiver.records.hex())
        .containsExactly("0050" + "40".repeat(Unfolder.MAX_DEPTH - 1) + "06");
    assertThat(receiver.anomalies()).isEqualTo(Map.of(Anomaly.OVERSIZED_RECORD, 1L));
  }

  @Test
  void refusesDefinitionsThatMultiply() throws Exception {
    String[] fields = new String[11];
    Arrays.fill(fields, "commonPropertiesId:1");
    Wire message = templates().options(300, 1, fields).set(257, "01 0050");
    for (int id = 2; id <= 15; id++) {
      message.set(300, "%02x".formatted(id) + "%02x".formatted(id - 1).repeat(10));
    }
    receiver.take(message.set(256, "0f 06"));
    assertThat(receiver.anomalies()).isEqualTo(Map.of(Anomaly.OVERSIZED_RECORD, 1L));
  }
}
