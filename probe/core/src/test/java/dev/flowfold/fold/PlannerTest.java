package dev.flowfold.fold;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Template;
import dev.flowfold.testing.Sender;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

class PlannerTest {
  private static final Template TEMPLATE =
      Template.of(
          "sourceIPv6Address",
          "destinationIPv6Address",
          "sourceTransportPort",
          "digestHashValue",
          "ipNextHopIPv6Address");

  private final Random random = new Random(1);

  @Test
  void findsNoRunWhereNothingRepeats() {
    assertThat(plan(TEMPLATE, 2000, i -> random.longs(5).toArray())).isEmpty();
  }

  @Test
  void joinsFieldsThatVaryTogetherAndStopsAtOneThatNeverRepeats() {
    assertThat(plan(TEMPLATE, 2000, i -> new long[] {i % 20, i % 20, i % 20, random.nextLong(), 5}))
        .containsExactly(run(0, 3), run(4, 5));
  }

  @Test
  void splitsFieldsThatVaryIndependently() {
    assertThat(
            plan(
                TEMPLATE,
                2000,
                i ->
                    new long[] {
                      random.nextInt(100),
                      random.nextInt(100),
                      random.nextLong(),
                      random.nextLong(),
                      random.nextLong()
                    }))
        .containsExactly(run(0, 1), run(1, 2));
  }

  @Test
  void findsTheHostPairInsideAConnection() {
    assertThat(
            plan(
                TEMPLATE,
                2000,
                i ->
                    new long[] {
                      i % 4, i % 4, 1000 + i % 100, random.nextLong(), random.nextLong()
                    }))
        .containsExactly(new Run(0, 3, List.of(run(0, 2))));
  }

  @Test
  void neverPutsOneElementInTwoSets() {
    Template twice = Template.of("sourceIPv6Address", "digestHashValue", "sourceIPv6Address");
    assertThat(plan(twice, 500, i -> new long[] {1, random.nextLong(), 2}))
        .containsExactly(run(0, 1));
  }

  @Test
  void findsNothingWorthATemplateInTwoRecords() {
    assertThat(plan(Template.of("sourceIPv4Address"), 2, i -> new long[] {1})).isEmpty();
  }

  private static Run run(int from, int to) {
    return new Run(from, to, List.of());
  }

  private static List<Run> plan(Template template, int count, IntFunction<long[]> values) {
    Batch batch = Sender.batch(template, count, values);
    Rows rows = new Rows(template);
    rows.add(batch.data(), 0, batch.length(), count);
    Widths widths = new Widths(rows);
    widths.measure(0, count);
    Planner.Subject subject =
        new Planner.Subject(rows, widths, new Shareable(template), 1.0 / count);
    return new Planner(new Grouper(7))
        .plan(subject, 0, count, List.of(), new CostModel(false, 0, 1, true))
        .runs();
  }
}
