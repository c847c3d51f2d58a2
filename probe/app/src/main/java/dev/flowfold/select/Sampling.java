package dev.flowfold.select;

import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.notation.Quantity;
import dev.flowfold.notation.Spec;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.LongPredicate;

/** The ways of choosing that look at no content, and so serve packets and flows alike. */
interface Sampling {
  /** By their names on the command line. */
  Map<String, Function<Spec, Sampling>> METHODS =
      Map.of(
          "count",
          Count::of,
          "time",
          Time::of,
          "random",
          OutOf::of,
          "probability",
          Probability::of);

  long MOST = 0xFFFF_FFFFL;

  /** A fresh sampler, which is asked once for each thing, with its time in nanoseconds. */
  LongPredicate start(SplittableRandom random);

  /** The share that it takes in the long run. */
  double fraction();

  /** Its number in the registries of selectorAlgorithm and flowSelectorAlgorithm, which agree. */
  int algorithm();

  /** Adds its parameters, under the elements for flows or for packets. */
  void describe(RecordBuilder record, boolean flows);

  /** The first so many of each so many. */
  record Count(long taken, long of) implements Sampling {
    static Count of(Spec spec) {
      List<String> sides = spec.ratio("1/100");
      long of = Quantity.count(sides.get(1), 1, MOST);
      return new Count(Quantity.count(sides.get(0), 1, of), of);
    }

    @Override
    public LongPredicate start(SplittableRandom random) {
      long[] place = {-1};
      return nanos -> {
        place[0] = place[0] + 1 == of ? 0 : place[0] + 1;
        return place[0] < taken;
      };
    }

    @Override
    public double fraction() {
      return (double) taken / of;
    }

    @Override
    public int algorithm() {
      return 1;
    }

    @Override
    public void describe(RecordBuilder record, boolean flows) {
      record
          .add(flows ? "samplingFlowInterval" : "samplingPacketInterval", taken)
          .add(flows ? "samplingFlowSpacing" : "samplingPacketSpace", of - taken);
    }
  }

  /** The first part of each period. Periods count from 1970, so that two points have the same. */
  record Time(long takenMicros, long periodMicros) implements Sampling {
    static Time of(Spec spec) {
      List<String> sides = spec.ratio("10ms/1s");
      long taken = Quantity.duration(sides.get(0)).toNanos();
      long period = Quantity.duration(sides.get(1)).toNanos();
      if (taken == 0
          || taken > period
          || period > MOST * 1000
          || taken % 1000 + period % 1000 != 0) {
        throw new IllegalArgumentException(
            "the times must be whole microseconds, the first no longer than the second, and that at"
                + " most 71m; write time:10ms/1s");
      }
      return new Time(taken / 1000, period / 1000);
    }

    @Override
    public LongPredicate start(SplittableRandom random) {
      return nanos -> nanos / 1000 % periodMicros < takenMicros;
    }

    @Override
    public double fraction() {
      return (double) takenMicros / periodMicros;
    }

    @Override
    public int algorithm() {
      return 2;
    }

    @Override
    public void describe(RecordBuilder record, boolean flows) {
      record
          .add(flows ? "flowSamplingTimeInterval" : "samplingTimeInterval", takenMicros)
          .add(flows ? "flowSamplingTimeSpacing" : "samplingTimeSpace", periodMicros - takenMicros);
    }
  }

  /** Exactly n, at random, out of each N. */
  record OutOf(long size, long population) implements Sampling {
    static OutOf of(Spec spec) {
      Count ratio = Count.of(spec);
      return new OutOf(ratio.taken, ratio.of);
    }

    @Override
    public LongPredicate start(SplittableRandom random) {
      return new LongPredicate() {
        private long wanted;
        private long left;

        @Override
        public boolean test(long nanos) {
          if (left == 0) {
            left = population;
            wanted = size;
          }
          boolean taken = random.nextLong(left--) < wanted;
          wanted -= taken ? 1 : 0;
          return taken;
        }
      };
    }

    @Override
    public double fraction() {
      return (double) size / population;
    }

    @Override
    public int algorithm() {
      return 3;
    }

    @Override
    public void describe(RecordBuilder record, boolean flows) {
      record.add("samplingSize", size).add("samplingPopulation", population);
    }
  }

  /** Each by itself, with one probability. */
  record Probability(double fraction) implements Sampling {
    static Probability of(Spec spec) {
      return new Probability(Quantity.fraction(spec.argument("0.01")));
    }

    @Override
    public LongPredicate start(SplittableRandom random) {
      return nanos -> random.nextDouble() < fraction;
    }

    @Override
    public int algorithm() {
      return 4;
    }

    @Override
    public void describe(RecordBuilder record, boolean flows) {
      record.real("samplingProbability", fraction);
    }
  }
}
