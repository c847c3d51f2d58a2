package dev.flowfold.delay;

import java.util.Arrays;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * The delays and losses of some packets. It keeps every delay while there is room for it, and after
 * that a uniform sample, or a histogram if it must be precise.
 */
public final class Tally {
  /** The most delays that any keeps. */
  private static final int MOST_KEPT = 1 << 16;

  private static final long[] NOTHING = new long[0];
  private static final int SIGNIFICANT_DIGITS = 4;

  long packets;
  long lost;
  long reordered;
  long least = Long.MAX_VALUE;
  long greatest = Long.MIN_VALUE;
  double sum;
  double steps;
  long stepCount;
  private long[] kept = NOTHING;
  private int size;

  /** Of the delays from zero up, and of the negative ones. */
  private Histogram @Nullable [] histograms;

  /**
   * What is said of some packets, in nanoseconds. With none paired, the times are 0.
   *
   * @param pdv the 99th percentile less the minimum (RFC 5481 section 4.2)
   * @param ipdv the mean size of the step from a flow's packet to its next (section 4.1)
   */
  public record Statistics(
      long packets,
      long lost,
      long reordered,
      long minimum,
      long median,
      long p95,
      long p99,
      long maximum,
      long pdv,
      long ipdv) {
    /** The loss ratio of RFC 7680. */
    public double loss() {
      return lost == 0 ? 0 : (double) lost / (double) (packets + lost);
    }
  }

  public long packets() {
    return packets;
  }

  public long lost() {
    return lost;
  }

  public long reordered() {
    return reordered;
  }

  public Statistics statistics() {
    if (packets == 0) {
      return new Statistics(0, lost, 0, 0, 0, 0, 0, 0, 0, 0);
    }
    long[] sorted = size > 0 ? sample() : new long[] {Math.round(sum / (double) packets)};
    long median =
        histograms != null || sorted.length % 2 == 1
            ? percentile(sorted, 50)
            : (sorted[size / 2 - 1] + sorted[size / 2]) / 2;
    long p99 = percentile(sorted, 99);
    return new Statistics(
        packets,
        lost,
        reordered,
        least,
        median,
        percentile(sorted, 95),
        p99,
        greatest,
        p99 - least,
        stepCount == 0 ? 0 : Math.round(steps / (double) stepCount));
  }

  /** The delays that it has kept, in ascending order. */
  public long[] sample() {
    long[] sorted = Arrays.copyOf(kept, size);
    Arrays.sort(sorted);
    return sorted;
  }

  /** Adds to the sample a delay that has been counted already. */
  void keep(long delay) {
    if (size == kept.length) {
      kept = Arrays.copyOf(kept, Math.max(4, 2 * size));
    }
    kept[size++] = delay;
  }

  /** The step is the difference from the flow's last delay, or negative if there was none. */
  void add(long delay, long step, boolean wasReordered, int room) {
    packets++;
    reordered += wasReordered ? 1 : 0;
    least = Math.min(least, delay);
    greatest = Math.max(greatest, delay);
    sum += (double) delay;
    if (step >= 0) {
      steps += (double) step;
      stepCount++;
    }
    if (size < room && size == packets - 1) {
      keep(delay);
    } else {
      long place = draw(packets, packets);
      if (place < size) {
        kept[(int) place] = delay;
      }
    }
  }

  /** Like {@link #add}, with percentiles that stay within 0.01% however many packets there are. */
  void addPrecisely(long delay, long step, boolean wasReordered) {
    if (packets == MOST_KEPT) {
      histograms =
          new Histogram[] {new Histogram(SIGNIFICANT_DIGITS), new Histogram(SIGNIFICANT_DIGITS)};
      Arrays.stream(kept).forEach(this::record);
    }
    record(delay);
    add(delay, step, wasReordered, MOST_KEPT);
  }

  /** Keeps a uniform part of the sample. */
  private void thin(int room) {
    for (; size > room; size--) {
      kept[(int) draw(packets + size, size)] = kept[size - 1];
    }
  }

  /** Takes in another's packets, each sample in proportion to the packets that it stands for. */
  void absorb(Tally other, int room) {
    long both = packets + other.packets;
    if (both > room) {
      thin((int) (room * packets / both));
      other.thin(room - size);
    }
    kept = Arrays.copyOf(kept, size + other.size);
    System.arraycopy(other.kept, 0, kept, size, other.size);
    size = kept.length;
    packets = both;
    lost += other.lost;
    reordered += other.reordered;
    least = Math.min(least, other.least);
    greatest = Math.max(greatest, other.greatest);
    sum += other.sum;
    steps += other.steps;
    stepCount += other.stepCount;
  }

  private void record(long delay) {
    if (histograms != null) {
      histograms[delay < 0 ? 1 : 0].recordValue(Math.abs(delay));
    }
  }

  /** By nearest rank. */
  private long percentile(long[] sorted, int percent) {
    if (histograms == null) {
      return sorted[(int) ((percent * (long) sorted.length + 99) / 100) - 1];
    }
    long rank = (percent * packets + 99) / 100;
    long negative = histograms[1].getTotalCount();
    long value =
        rank <= negative
            ? -atRank(histograms[1], negative + 1 - rank)
            : atRank(histograms[0], rank - negative);
    return Math.max(least, Math.min(greatest, value));
  }

  private static long atRank(Histogram histogram, long rank) {
    return histogram.medianEquivalentValue(
        histogram.getValueAtPercentile(
            100 * ((double) rank - 0.5) / (double) histogram.getTotalCount()));
  }

  /** A number below the bound that looks random, and is the same in every run. */
  static long draw(long state, long bound) {
    long mixed = state * 0x9E37_79B9_7F4A_7C15L;
    mixed = (mixed ^ mixed >>> 30) * 0xBF58_476D_1CE4_E5B9L;
    mixed = (mixed ^ mixed >>> 27) * 0x94D0_49BB_1331_11EBL;
    return Math.multiplyHigh(mixed >>> 1, 2 * bound);
  }
}
