package dev.flowfold.collector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.testing.Receiver;
import dev.flowfold.testing.Wire;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** RFC 7011, as a file presents it. */
class ReadingTest {
  private final Receiver receiver = Receiver.file();

  @Test
  void widensReducedSizeFields() throws Exception {
    receiver.take(
        Wire.message()
            .template(256, "octetDeltaCount:3", "mibObjectValueInteger:1", "samplingProbability:4")
            .set(256, "010203 fe 3f000000"));
    assertThat(receiver.records.hex())
        .containsExactly("0000000000010203" + "fffffffe" + "3fe0000000000000");
  }

  @Test
  void readsBothFormsOfVariableLength() throws Exception {
    receiver.take(
        Wire.message()
            .template(256, "interfaceName", "9/7")
            .set(256, "026869 00", "ff0001 41 01ee"));
    assertThat(receiver.records.hex()).containsExactly("02686900", "ff00014101ee");
  }

  @Test
  void skipsPaddingShorterThanARecord() throws Exception {
    receiver.take(Wire.message().set(2, "0100 0001 0008 0004 0000").set(256, "c0000201 ffffff"));
    assertThat(receiver.records.hex()).containsExactly("c0000201");
  }

  @Test
  void keepsEachDomainsTemplatesApart() throws Exception {
    receiver.take(
        Wire.message().domain(1).template(256, "sourceTransportPort"),
        Wire.message().domain(2).template(256, "protocolIdentifier").set(256, "0611"),
        Wire.message().domain(1).set(256, "0611"));
    assertThat(receiver.records.hex()).containsExactly("06", "11", "0611");
  }

  @Test
  void countsASetWhoseTemplateWasWithdrawn() throws Exception {
    receiver.take(
        Wire.message()
            .template(256, "protocolIdentifier")
            .set(256, "06")
            .set(2, "0100 0000")
            .set(256, "11"),
        Wire.message().template(256, "sourceTransportPort").set(256, "0050").set(2, "0101 0000"));
    assertThat(receiver.records.hex()).containsExactly("06", "0050");
    assertThat(receiver.anomalies())
        .isEqualTo(Map.of(Anomaly.NO_TEMPLATE, 1L, Anomaly.UNKNOWN_TEMPLATE_WITHDRAWAL, 1L));
  }

  @Test
  void withdrawsAllTemplatesButNoOptionsTemplate() throws Exception {
    receiver.take(
        Wire.message()
            .template(256, "protocolIdentifier")
            .options(257, 1, "lineCardId:1", "ipTTL")
            .set(2, "0002 0000")
            .set(256, "06")
            .set(257, "0140"));
    assertThat(receiver.records.hex()).containsExactly("0000000140");
  }

  @Test
  void countsGapsInEachDomainsSequenceAcrossItsWrap() throws Exception {
    receiver.take(
        Wire.message().sequence(-2).template(256, "protocolIdentifier").set(256, "06 06"),
        Wire.message().domain(2).sequence(77),
        Wire.message().sequence(3).set(256, "06"));
    assertThat(receiver.anomalies()).isEqualTo(Map.of(Anomaly.MISSING_RECORD, 3L));
    assertThat(receiver.counts.missingByExporter()).isEqualTo(Map.of("test", 3L));
  }

  @Test
  void givesTheWholeRecordsOfAMessageThatIsCutShort() {
    byte[] whole =
        Wire.message().template(256, "sourceTransportPort").set(256, "0001 0002 0003").bytes();
    assertThatThrownBy(() -> receiver.take(Arrays.copyOf(whole, whole.length - 1)))
        .hasMessageContaining("cut short");
    assertThat(receiver.records.hex()).containsExactly("0001", "0002");
  }

  @ParameterizedTest
  @CsvSource({
    "2, 00ff 0001 0004 0001, reserved id",
    "2, 0100 0002 0004 0001, runs past",
    "2, 0100 0001 8004 0001, runs past",
    "2, 0100 0001 0004 0000, no octets",
    "3, 0100 0001 0000 0004 0001, 0 scopes",
    "3, 0100 0001 0002 0004 0001, 2 scopes"
  })
  void refusesNonsensicalTemplates(int set, String content, String reason) {
    assertThatThrownBy(() -> receiver.take(Wire.message().set(set, content)))
        .isInstanceOf(MalformedMessageException.class)
        .hasMessageContaining(reason);
  }

  @Property(seed = "2", tries = 3000)
  void meetsAnyDamageWithRecordsOrAMalformedMessage(@ForAll long seed) {
    byte[] message =
        Wire.message()
            .options(257, 1, "commonPropertiesId:1", "interfaceName", "commonPropertiesId:1")
            .options(258, 1, "commonPropertiesId:1", "ipTTL")
            .template(
                256,
                "commonPropertiesId:1",
                "octetDeltaCount:2",
                "subTemplateMultiList",
                "basicList")
            .set(258, "0240")
            .set(257, "01 026869 02")
            .set(256, "01 0005 07 03 0102 0006 0141 07 03 0004 0001 0611")
            .bytes();
    Random random = new Random(seed);
    for (int i = random.nextInt(3); i >= 0; i--) {
      message[random.nextInt(message.length)] =
          (byte) (random.nextBoolean() ? random.nextInt(4) : random.nextInt());
    }
    Receiver damaged = Receiver.file();
    try {
      damaged.take(message);
    } catch (MalformedMessageException e) {
      assertThat(e.offset()).isBetween(0, message.length);
    }
    assertThat(damaged.records.rows).hasSize((int) damaged.counts.records());
  }
}
