package dev.flowfold.fold;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flowfold.exporter.Carriage;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Template;
import dev.flowfold.testing.Sender;
import dev.flowfold.testing.Wire;
import dev.flowfold.testing.WireView;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnalyzerTest {
  private static final Template HOST = Template.of("sourceIPv6Address", "digestHashValue");
  private static final Template TWO_HOSTS =
      Template.of("sourceIPv6Address", "digestHashValue", "destinationIPv6Address");

  private final Random random = new Random(1);

  @Test
  void leavesAValueSeenOnceInLine() throws Exception {
    WireView view =
        Sender.folding()
            .send(HOST, 4000, i -> new long[] {i % 2 == 0 ? 7 : 100 + i, random.nextLong()})
            .finish()
            .verified();
    assertThat(view.definitions).hasSize(1);
    assertThat(view.records).filteredOn(record -> record.references().isEmpty()).hasSize(2000);
  }

  @Test
  void givesTheShortestIdsToTheMostUsedValues() throws Exception {
    // The busy values come last, after a thousand others.
    WireView view =
        Sender.folding()
            .send(
                HOST,
                13_000,
                i -> new long[] {i < 3000 ? i % 1000 : -1 - i % 100, random.nextLong()})
            .finish()
            .verified();
    assertThat(view.definitions).hasSize(1100);
    assertThat(view.definitions)
        .filteredOn(each -> each.field(1) < 0)
        .allSatisfy(each -> assertThat(each.field(0)).isLessThanOrEqualTo(100));
    assertThat(view.records)
        .filteredOn(record -> record.references().get(0) <= 100)
        .allSatisfy(record -> assertThat(record.template().field(0).length()).isOne());
  }

  @Test
  void takesAShortIdFromAColdValueForOneThatHasBecomeBusy() throws Exception {
    Sender sender =
        Sender.folding().send(HOST, 3000, i -> new long[] {i % 1000, random.nextLong()}).flush();
    WireView view =
        sender.send(HOST, 3000, i -> new long[] {999, random.nextLong()}).finish().verified();
    assertThat(view.records.get(5999).template().field(0))
        .isEqualTo(Wire.field("commonPropertiesId:1"));
  }

  @Test
  void putsSeveralDisjointSetsInOneRecord() throws Exception {
    WireView view =
        Sender.folding()
            .send(TWO_HOSTS, 1000, i -> new long[] {i % 7, random.nextLong(), i % 11})
            .finish()
            .verified();
    assertThat(view.records).allSatisfy(record -> assertThat(record.references()).hasSize(2));
    assertThat(view.definitions).hasSize(7 + 11);
  }

  @Test
  void narrowsMostRecordsAlthoughOneNeedsEveryOctet() throws Exception {
    WireView view =
        Sender.folding()
            .send(Template.of("octetDeltaCount"), 1000, i -> new long[] {i == 500 ? -1 : 1000 + i})
            .finish()
            .verified();
    assertThat(view.records.stream().mapToInt(record -> record.octets().length).sum())
        .isEqualTo(999 * 2 + 8);
  }

  @Test
  void changesItsPlanWhenTheTrafficChanges() throws Exception {
    Sender sender = Sender.folding();
    for (int window = 0; window < 30; window++) {
      boolean early = window < 15;
      sender
          .send(
              TWO_HOSTS,
              3000,
              i ->
                  new long[] {
                    early ? i % 9 : random.nextLong(),
                    random.nextLong(),
                    early ? random.nextLong() : i % 9
                  })
          .flush();
    }
    List<WireView.Item> records = sender.verified().records;
    assertThat(records.subList(0, 45_000))
        .allMatch(record -> record.template().field(0).element().is(137));
    assertThat(records.subList(48_000, 90_000))
        .allMatch(record -> record.template().field(2).element().is(137));
  }

  @Test
  void learnsValuesThatComeOnlyOnceInEachOfALiveStreamsWindows() throws Exception {
    Sender sender = Sender.folding();
    for (int second = 0; second < 100; second++) {
      sender.send(HOST, 10, i -> new long[] {i, random.nextLong()}).flush();
    }
    assertThat(sender.verified().records.subList(200, 1000))
        .allMatch(record -> record.octets().length == 1 + 8);
  }

  @Test
  void learnsValuesThatRecurOnlyAfterManyWindows() throws Exception {
    Sender sender = Sender.folding();
    for (int window = 0; window < 100; window++) {
      int first = window % 10 * 500;
      sender.send(HOST, 500, i -> new long[] {first + i, random.nextLong()}).flush();
    }
    // About one value in a hundred shares its place among the sightings with another.
    assertThat(
            sender.verified().records.stream()
                .skip(40_000)
                .filter(record -> !record.references().isEmpty())
                .count())
        .isGreaterThan(9700);
  }

  @Test
  void withdrawsAndReusesIdsToKeepItsTableBounded() throws Exception {
    Template connection =
        Template.of(
            "sourceIPv6Address", "destinationIPv6Address", "sourceIPv4Address", "digestHashValue");
    Sender sender = new Sender(new FoldOptions(100, 0, List.of()), Carriage.RELIABLE);
    WireView view =
        sender
            .send(
                connection,
                40_000,
                i -> new long[] {i / 200, i / 200, 99_999L * (i / 20), random.nextLong()})
            .finish()
            .verified();
    assertThat(view.mostIds).isLessThanOrEqualTo(100);
    assertThat(view.definitions)
        .anyMatch(each -> !each.references().isEmpty())
        .allMatch(each -> each.field(0) <= 100);
    assertThat(view.withdrawals).hasSizeGreaterThan(1900);
    assertThat(sender.octets()).isLessThan(40_000 * 11);
  }

  @Test
  void sharesANamedSetWhateverItCosts() throws Exception {
    FoldOptions named =
        new FoldOptions(1000, 0, List.of(Set.of(Element.named("sourceIPv6Address"))));
    WireView view =
        new Sender(named, Carriage.RELIABLE)
            .send(HOST, 3000, i -> new long[] {i, i})
            .finish()
            .verified();
    assertThat(view.definitions).hasSize(3000);
  }

  @Test
  void makesACascadeOfANamedSetInsideAnother() throws Exception {
    Element address = Element.named("sourceIPv6Address");
    FoldOptions named =
        new FoldOptions(
            1000, 2, List.of(Set.of(address), Set.of(address, Element.named("digestHashValue"))));
    WireView view =
        new Sender(named, Carriage.RELIABLE)
            .send(TWO_HOSTS, 30, i -> new long[] {i % 2, i % 6, i})
            .finish()
            .verified();
    assertThat(view.definitions)
        .extracting(each -> each.references().size())
        .containsExactly(0, 0, 1, 1, 1, 1, 1, 1);
  }

  @Test
  void refusesNamedSetsThatOverlap() {
    Set<Element> first = Set.of(Element.of(0, 8), Element.of(0, 12));
    Set<Element> second = Set.of(Element.of(0, 12), Element.of(0, 5));
    assertThatThrownBy(() -> new FoldOptions(9, 0, List.of(first, second)))
        .hasMessageContaining("overlap");
  }

  @ParameterizedTest
  @CsvSource({
    "nothing repeats, 150000, 0",
    "nothing repeats, 20000, 50",
    "nothing repeats, 5, 0",
    "repeats stop, 150000, 0",
    "repeats stop, 20000, 50",
    "twice far apart, 150000, 0",
    "twice far apart, 20000, 50",
    "twice far apart, 20000, 0",
    "twice far apart, 3000, 3",
    "twice in a row, 150000, 0",
    "twice in a row, 20000, 7"
  })
  void neverMakesAStreamLarger(String kind, int count, int flushEvery) throws Exception {
    Template template =
        Template.of(
            "sourceIPv4Address",
            "destinationIPv4Address",
            "sourceTransportPort",
            "digestHashValue");
    IntFunction<long[]> values =
        i -> {
          int key =
              switch (kind) {
                case "repeats stop" -> i < count / 50 ? i % 20 : i;
                case "twice far apart" -> i % (count / 2);
                case "twice in a row" -> i / 2;
                default -> i;
              };
          SplittableRandom of = new SplittableRandom(key);
          return new long[] {
            of.nextLong(), of.nextLong(), of.nextLong() | 0x100, random.nextLong() | Long.MIN_VALUE
          };
        };
    Sender folded = Sender.folding();
    Sender plain = Sender.plain();
    int step = flushEvery == 0 ? count : flushEvery;
    for (int first = 0; first < count; first += step) {
      int base = first;
      Batch batch =
          Sender.batch(template, Math.min(step, count - first), i -> values.apply(base + i));
      for (Sender sender : List.of(folded, plain)) {
        sender.accept(batch);
        if (flushEvery > 0) {
          sender.flush();
        }
      }
    }
    folded.finish().verified();
    assertThat((double) folded.octets()).isLessThanOrEqualTo(1.005 * plain.finish().octets());
    assertThat(folded.counts.plainOctets()).isEqualTo(plain.octets());
  }
}
