package dev.flowfold.fold;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.collector.Anomaly;
import dev.flowfold.collector.SessionRules;
import dev.flowfold.exporter.Carriage;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Template;
import dev.flowfold.testing.Receiver;
import dev.flowfold.testing.Sender;
import dev.flowfold.testing.Wire;
import dev.flowfold.testing.WireView;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The worked examples of RFC 5473 appendix A, with the Length fields computed afresh. */
class Rfc5473ExamplesTest {
  private static final String A = "20010db880ad5800 0058080020231d71 0050";
  private static final String B = "20010db880ad5800 005800aa00b7af2b 078c";
  private static final String[] COUNTS = {
    "0000001e 00001770",
    "00000032 0000251c",
    "0000003c 00001f40",
    "00000028 00001964",
    "0000003c 0000251c",
    "00000036 00001db0"
  };
  private static final String FLOWS = "AABAAB";
  private static final String[] CONNECTION = {
    "sourceIPv4Address",
    "destinationIPv4Address",
    "ipClassOfService",
    "protocolIdentifier",
    "sourceTransportPort",
    "destinationTransportPort"
  };

  @Test
  void unfoldsA1() throws Exception {
    Receiver receiver = Receiver.file().take(a1());
    assertThat(receiver.records.rows.get(0).names())
        .containsExactly(
            "destinationIPv6Address",
            "destinationTransportPort",
            "packetDeltaCount",
            "octetDeltaCount");
    assertThat(receiver.records.column("destinationTransportPort"))
        .containsExactly(80L, 80L, 1932L, 80L, 80L, 1932L);
    assertThat(receiver.records.column("packetDeltaCount"))
        .containsExactly(30L, 50L, 60L, 40L, 60L, 54L);
    assertThat(receiver.records.column("octetDeltaCount"))
        .containsExactly(6000L, 9500L, 8000L, 6500L, 9500L, 7600L);
    assertThat(receiver.records.hex().get(2)).startsWith(B.replace(" ", ""));
  }

  @Test
  void foldsIntoTheLayoutOfA1() throws Exception {
    Wire plain =
        Wire.message()
            .template(
                256,
                "destinationIPv6Address",
                "destinationTransportPort",
                "packetDeltaCount:4",
                "octetDeltaCount:4");
    for (int i = 0; i < COUNTS.length; i++) {
      plain.set(256, FLOWS.charAt(i) == 'A' ? A : B, COUNTS[i]);
    }
    WireView folded =
        fixed(8, "destinationIPv6Address", "destinationTransportPort").relay(plain).verified();
    WireView figures = WireView.of(List.of(a1().bytes()));
    assertThat(folded.templates.values())
        .containsExactlyInAnyOrderElementsOf(figures.templates.values());
    assertThat(folded.definitions)
        .extracting(WireView.Item::octets)
        .containsExactly(Wire.hex("0000000000000001" + A), Wire.hex("0000000000000002" + B));
    assertThat(folded.records)
        .extracting(item -> item.field(0))
        .containsExactly(1L, 1L, 2L, 1L, 1L, 2L);
  }

  @Test
  void foldsTheThousandPacketsOfA2From38000OctetsTo28018() throws Exception {
    List<String> names = new ArrayList<>(List.of(CONNECTION));
    Collections.addAll(names, "observationTimeMilliseconds", "digestHashValue", "ipTotalLength");
    Template template = Template.of(names.toArray(new String[0]));
    assertThat(template.minimumLength()).isEqualTo(38);
    WireView folded =
        fixed(4, CONNECTION)
            .send(template, 1000, i -> new long[] {1, 2, 0, 17, 5000, 5001, i, i * 7919L, 200})
            .finish()
            .verified();
    assertThat(folded.records.get(0).template().fields())
        .containsExactly(
            Wire.field("commonPropertiesId:4"),
            Field.of("observationTimeMilliseconds"),
            Field.of("digestHashValue"),
            Field.of("ipTotalLength"));
    assertThat(
            Stream.concat(folded.definitions.stream(), folded.records.stream())
                .mapToInt(item -> item.octets().length)
                .sum())
        .isEqualTo(28_018);
  }

  @Test
  void obeysTheWithdrawalOfA3() throws Exception {
    Receiver receiver = new Receiver(new SessionRules.Reliable()).take(a1());
    receiver.take(
        Wire.message()
            .sequence(8)
            .set(3, "0103 0001 0001 0089 0008")
            .set(259, "0000000000000065")
            .set(258, "0000000000000065" + COUNTS[0], "0000000000000066" + COUNTS[0]));
    assertThat(receiver.records.rows).hasSize(7);
    assertThat(receiver.anomalies()).isEqualTo(Map.of(Anomaly.WITHDRAWN_ID, 1L));
  }

  @Test
  void withdrawsInTheFormOfA3() throws Exception {
    FoldOptions oneId =
        new FoldOptions(1, 8, List.of(Set.of(Element.named("sourceTransportPort"))));
    WireView folded =
        new Sender(oneId, Carriage.RELIABLE)
            .send(Template.of("sourceTransportPort", "ipTTL"), 2, i -> new long[] {i, 64})
            .finish()
            .verified();
    assertThat(folded.withdrawals).hasSize(1);
    assertThat(folded.withdrawals.get(0).template())
        .isEqualTo(Template.options(1, "commonPropertiesId"));
    assertThat(folded.withdrawals.get(0).octets()).isEqualTo(Wire.hex("0000000000000001"));
  }

  /** Figures 9, 10, 12 and 14. */
  private static Wire a1() {
    String[] records = new String[COUNTS.length];
    Arrays.setAll(
        records,
        i -> (FLOWS.charAt(i) == 'A' ? "0000000000000065" : "0000000000000066") + COUNTS[i]);
    return Wire.message()
        .set(3, "0101 0003 0001 0089 0008 001c 0010 000b 0002 0000")
        .set(2, "0102 0003 0089 0008 0002 0004 0001 0004")
        .set(257, "0000000000000065" + A, "0000000000000066" + B)
        .set(258, records);
  }

  private static Sender fixed(int idSize, String... common) {
    Set<Element> set = Arrays.stream(common).map(Element::named).collect(Collectors.toSet());
    return new Sender(
        new FoldOptions(FoldOptions.DEFAULT_MAX_IDS, idSize, List.of(set)), Carriage.RELIABLE);
  }
}
