package dev.flowfold.select;

import dev.flowfold.ipfix.RecordBuilder;

/** So many packets out of so many, in lowest terms. */
public record SamplingRate(long taken, long population) {
  public static final SamplingRate ALL = new SamplingRate(1, 1);

  private static final int MOST_TAKEN = 10_000;

  /** The simplest ratio that is one in that many, to a millionth; found by continued fractions. */
  public static SamplingRate oneIn(double interval) {
    long whole = Math.min(Sampling.MOST, Math.round(interval));
    if (whole >= MOST_TAKEN || Math.abs(whole / interval - 1) <= 1e-4) {
      return new SamplingRate(1, whole);
    }
    SamplingRate before = new SamplingRate(0, 1);
    SamplingRate best = new SamplingRate(1, (long) interval);
    for (double rest = interval; Math.abs(best.population / interval / best.taken - 1) > 1e-6; ) {
      rest = 1 / (rest - Math.floor(rest));
      if (Math.floor(rest) * best.taken > MOST_TAKEN) {
        break;
      }
      SamplingRate better =
          new SamplingRate(
              ((long) rest) * best.taken + before.taken,
              ((long) rest) * best.population + before.population);
      before = best;
      best = better;
    }
    return best;
  }

  /**
   * Adds its fields. All collectors know the older samplingInterval. A rate that is no whole number
   * needs the two elements more, which nfcapd 1.7.1 reads only where there is no selectorAlgorithm.
   */
  public RecordBuilder describe(RecordBuilder record) {
    record.add("samplingInterval", Math.round((double) population / taken));
    return taken == 1
        ? record
        : record
            .add("samplingPacketInterval", taken)
            .add("samplingPacketSpace", population - taken);
  }
}
