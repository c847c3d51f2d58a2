package dev.flowfold.select;

import dev.flowfold.ipfix.Derived;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.ipfix.Series;
import dev.flowfold.notation.Quantity;
import dev.flowfold.notation.Spec;
import java.util.SplittableRandom;

/**
 * Threshold sampling (Duffield, Lund and Thorup): a flow is kept with probability min(1, octets /
 * threshold), so that its octets divided by that probability estimate the total without bias.
 */
final class SmartSampling implements FlowSelector.Method {
  private static final int SAMPLING_PROBABILITY = 311;

  /**
   * A record's series once it has the probability, where that is, and whether it had it already.
   */
  private record Marked(Series series, int index, boolean had) {
    static Marked of(Series series) {
      Field field = Field.of("samplingProbability");
      int index = series.template().indexOf(SAMPLING_PROBABILITY);
      boolean had = index >= 0 && series.template().field(index).equals(field);
      return had
          ? new Marked(series, index, true)
          : new Marked(series.with(field), series.template().fieldCount(), false);
    }
  }

  private final long thresholdOctets;

  SmartSampling(Spec spec) {
    thresholdOctets = Quantity.size(spec.argument("100000"));
    if (thresholdOctets == 0) {
      throw spec.miswritten("100000");
    }
  }

  @Override
  public Chooser start(FlowSelector.Surroundings around, Verdicts verdicts) {
    SplittableRandom random = new SplittableRandom(around.seed());
    Derived<Series, Marked> marks = new Derived<>(Marked::of);
    return (batch, flow) -> {
      Marked marked = marks.of(batch.series());
      int within =
          batch.template().fieldStart(batch.data(), flow.offset(), marked.index) - flow.offset();
      // A flow that was sampled before stands for more than its own octets.
      double earlier =
          marked.had ? Octets.real(batch.data(), flow.offset() + within, Double.BYTES) : 1;
      earlier = earlier > 0 && earlier <= 1 ? earlier : 1;
      double chance =
          !flow.hasOctets() || flow.octets() < 0
              ? 1
              : Math.min(1, (double) flow.octets() / earlier / (double) thresholdOctets);
      if (chance < 1 && random.nextDouble() >= chance) {
        verdicts.give(batch, flow, false);
        return;
      }
      int at = verdicts.pass(batch, flow, marked.series, marked.had ? 0 : Double.BYTES);
      Octets.put64(verdicts.data(), at + within, Double.doubleToLongBits(earlier * chance));
    };
  }

  @Override
  public void describe(RecordBuilder record) {
    record
        .add("flowSelectorAlgorithm", FlowSelector.STATE_DEPENDENT)
        .text("selectorName", "smart:" + thresholdOctets);
  }
}
