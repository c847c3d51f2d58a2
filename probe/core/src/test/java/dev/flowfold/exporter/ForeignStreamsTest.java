package dev.flowfold.exporter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.fold.FoldOptions;
import dev.flowfold.fold.IdRules;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import dev.flowfold.testing.Collected;
import dev.flowfold.testing.Receiver;
import dev.flowfold.testing.Sender;
import dev.flowfold.testing.Wire;
import dev.flowfold.testing.WireView;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What must still be true of another exporter's records after a relay. */
class ForeignStreamsTest {
  private static final String HOST = "20010db8000000000000000000000001";

  static Stream<Sender> senders() {
    return Stream.of(Sender.folding(), Sender.plain());
  }

  @ParameterizedTest
  @MethodSource("senders")
  void keepsTheTemplatesThatListsNameUnderTheirIds(Sender sender) throws Exception {
    String list = "07 03 0101 0005 0006";
    Wire first =
        Wire.message()
            .template(257, "octetDeltaCount:2")
            .template(256, "sourceIPv6Address", "subTemplateList")
            .set(256, (HOST + list).repeat(20));
    Wire second =
        Wire.message()
            .sequence(20)
            .template(257, "packetDeltaCount:4")
            .set(256, HOST + list)
            .set(257, "00000009");
    WireView view = sender.relay(first, second).verified();
    assertThat(view.templateWithdrawals).isOne();
    assertThat(view.templates.get(List.of(1, 257)).fields())
        .containsExactly(Wire.field("packetDeltaCount:4"));
  }

  @ParameterizedTest
  @MethodSource("senders")
  void keepsTheIdAndPositionsOfATemplateThatOptionsDescribe(Sender sender) throws Exception {
    Wire input =
        Wire.message()
            .template(400, "sourceIPv6Address", "protocolIdentifier", "octetDeltaCount:4")
            .options(401, 1, "templateId", "flowKeyIndicator")
            .set(400, (HOST + "06 00000001").repeat(50))
            .set(401, "0190 0000000000000003")
            .set(400, (HOST + "06 00000002").repeat(50));
    WireView view = sender.relay(input).verified();
    assertThat(view.records)
        .filteredOn(record -> !record.template().isOptions())
        .hasSize(100)
        .allMatch(record -> record.templateId() == 400 && record.template().fieldCount() == 3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"flowStartDeltaMicroseconds", "flowEndSysUpTime"})
  void keepsTheExportTimeOnWhichARecordsTimesDepend(String element) throws Exception {
    Wire[] input = new Wire[30];
    Arrays.setAll(
        input,
        i ->
            Wire.message()
                .sequence(i)
                .time(1000 + i * 7 % 30)
                .template(256, "sourceIPv6Address", element)
                .set(256, HOST + "%08x".formatted(i)));
    Sender sender = Sender.folding().relay(input);
    assertThat(sender.verified().definitions).hasSize(1);
    assertThat(Receiver.file().take(sender.messages).records.rows).isEqualTo(sender.given.rows);
  }

  @Test
  void movesNoRecordAcrossATemplateChange() throws Exception {
    Wire[] input = new Wire[6];
    Arrays.setAll(
        input,
        i ->
            Wire.message()
                .sequence(i)
                .template(256, i % 2 == 0 ? "ipTTL" : "ipVersion")
                .set(256, "0" + i));
    Sender sender = Sender.folding().relay(input);
    assertThat(Receiver.file().take(sender.messages).records.hex())
        .containsExactly("00", "01", "02", "03", "04", "05");
  }

  @ParameterizedTest
  @MethodSource("senders")
  void boundsItsTemplatesByWithdrawingTheStalest(Sender sender) throws Exception {
    for (int i = 0; i < 2 * TemplateTable.MAX_TEMPLATES; i++) {
      sender.send(new Template(0, List.of(new Field(Element.of(9, i), 1))), 1, n -> new long[] {1});
    }
    assertThat(sender.finish().verified().mostTemplates).isEqualTo(TemplateTable.MAX_TEMPLATES);
  }

  @Test
  void boundsTheFieldsOfItsTemplatesOverAllDomains() throws Exception {
    Sender sender = Sender.plain();
    for (int i = 0; i < 300; i++) {
      Batch batch =
          new Batch(
              Series.of(
                  Origin.METER,
                  i % 7,
                  new Template(0, Collections.nCopies(1000, new Field(Element.of(9, i), 1)))));
      batch.claim(1000);
      sender.accept(batch);
    }
    assertThat(sender.finish().verified().mostTemplates)
        .isLessThanOrEqualTo(SessionWriter.MAX_FIELDS / 1000);
  }

  @Test
  void writesPlainFieldsAtFullWidthOrAsReceivedIfWider() throws Exception {
    WireView view =
        Sender.plain()
            .relay(Wire.message().template(300, "octetDeltaCount:1", "ipTTL:2").set(300, "05 0040"))
            .verified();
    assertThat(view.records.get(0).octets()).isEqualTo(Wire.hex("0000000000000005 0040"));
  }

  @Test
  void keepsTheExportTimeOfDeltaTimesInsideLists() throws Exception {
    String list = "07 03 012c 004c4b40";
    Wire first =
        Wire.message()
            .time(1000)
            .template(300, "flowStartDeltaMicroseconds")
            .template(256, "subTemplateList")
            .set(256, list);
    Sender sender =
        Sender.folding().relay(first, Wire.message().time(1600).sequence(1).set(256, list));
    assertThat(Receiver.file().take(sender.messages).records.rows)
        .extracting(Collected.Row::exportTimeSeconds)
        .containsExactly(1000L, 1600L);
  }

  @Test
  void exportsNoRecordBeforeItsOwnTime() throws Exception {
    Wire uptime =
        Wire.message()
            .time(1000)
            .template(256, "flowEndSysUpTime")
            .template(257, "flowEndSeconds")
            .set(257, "000003e8")
            .set(256, "00000001");
    Sender sender =
        Sender.folding().relay(uptime, Wire.message().time(1500).sequence(2).set(257, "000005dc"));
    assertThat(Receiver.file().take(sender.messages).records.rows)
        .extracting(Collected.Row::exportTimeSeconds)
        .containsExactly(1000L, 1000L, 1500L);
  }

  @Test
  void sendsAListsTemplateInThreeDatagrams() throws Exception {
    Sender sender =
        new Sender(
            FoldOptions.DEFAULTS,
            new Carriage(
                new IdRules.Lossy(Duration.ofMinutes(10), Duration.ofMinutes(30)),
                512,
                65_507,
                false));
    sender.relay(
        Wire.message()
            .template(300, "sourceIPv4Address")
            .template(256, "subTemplateList")
            .set(256, "07 03 012c c0000201".repeat(500)));
    List<byte[]> afterTwoLost = sender.messages.subList(2, sender.messages.size());
    assertThat(WireView.of(afterTwoLost).templates).containsKey(List.of(1, 300));
  }
}
