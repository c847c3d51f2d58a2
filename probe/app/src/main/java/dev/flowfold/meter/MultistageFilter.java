package dev.flowfold.meter;

import dev.flowfold.notation.Quantity;
import dev.flowfold.notation.Spec;
import java.time.Duration;
import java.util.Arrays;

/**
 * The parallel multistage filter of Estan and Varghese, with conservative update. No counter is
 * ever below a flow's own octets, so no large flow is missed. Counters start afresh each period,
 * and those of the last period still count, so that neither is one that straddles two.
 */
final class MultistageFilter implements Admission.Gate {
  private final long thresholdOctets;
  private final long periodNanos;
  private final long[] keyMask;
  private final boolean biflows;
  private final int width;
  private final int[] cells;
  private long[] current;
  private long[] previous;
  private long period;

  private MultistageFilter(
      long thresholdOctets, int stages, int width, Duration period, MeterOptions options) {
    this.thresholdOctets = thresholdOctets;
    this.periodNanos = Math.max(1, period.toNanos());
    this.keyMask = options.records().keyMask();
    this.biflows = options.records().kind() == RecordKind.BIFLOWS;
    this.width = width;
    this.cells = new int[stages];
    this.current = new long[stages * width];
    this.previous = new long[stages * width];
  }

  static Admission.Rule rule(Spec spec) {
    long threshold = Quantity.size(spec.argument("100k"));
    int stages = (int) spec.count("stages", 4, 1, 16);
    int width = (int) spec.count("counters", 1 << 17, 1, 1 << 24);
    String text = spec.setting("period");
    Duration period = text == null ? null : Quantity.duration(text);
    return (options, flows) ->
        new MultistageFilter(
            threshold,
            stages,
            width,
            period == null ? options.cache().activeTimeout() : period,
            options);
  }

  @Override
  public boolean admits(long[] packet) {
    turn(packet[Words.START] / periodNanos);
    long hash = hash(packet);
    if (biflows) {
      Words.reverse(packet);
      hash += hash(packet);
      Words.reverse(packet);
    }
    long least = Long.MAX_VALUE;
    long leastBefore = Long.MAX_VALUE;
    for (int stage = 0; stage < cells.length; stage++) {
      hash = mix(hash + stage);
      cells[stage] = stage * width + (int) (((hash >>> 32) * width) >>> 32);
      least = Math.min(least, current[cells[stage]]);
      leastBefore = Math.min(leastBefore, previous[cells[stage]]);
    }
    long octets = least + packet[Words.OCTETS];
    for (int cell : cells) {
      current[cell] = Math.max(current[cell], octets);
    }
    return octets + leastBefore >= thresholdOctets;
  }

  private void turn(long now) {
    for (period = Math.max(period, now - 2); period < now; period++) {
      long[] emptied = previous;
      previous = current;
      current = emptied;
      Arrays.fill(current, 0);
    }
  }

  /** It has no seed, since the records depend on it. */
  private long hash(long[] packet) {
    long hash = 0;
    for (int word = Words.FIRST_HEADER; word <= Words.LAST_FURTHER; word++) {
      hash = keyMask[word] == 0 ? hash : mix(hash + (packet[word] & keyMask[word]));
    }
    return hash;
  }

  private static long mix(long value) {
    long mixed = (value ^ value >>> 31) * 0x9E37_79B9_7F4A_7C15L;
    return (mixed ^ mixed >>> 29) * 0xBF58_476D_1CE4_E5B9L;
  }
}
