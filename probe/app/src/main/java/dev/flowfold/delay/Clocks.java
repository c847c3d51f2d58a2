package dev.flowfold.delay;

import dev.flowfold.ipfix.Times;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Estimates how two points' clocks differ, on the assumption that the least delay is the same both
 * ways. In each slice of time the difference is then midway between the two ways' extremes, and a
 * line is fitted through the slices, trusting most those whose round trip met no queue.
 */
public final class Clocks {
  private static final int SLICES = 64;
  private static final long FIRST_SLICE_NANOS = 50 * Times.NANOS_PER_MILLI;
  private static final int SLICES_FOR_DRIFT = 8;

  /**
   * The second clock is ahead by the offset at that time, and gains so many nanoseconds in each.
   */
  public record Estimate(long timeNanos, long offsetNanos, double drift) {
    long at(long nanos) {
      return offsetNanos + Math.round(drift * (double) (nanos - timeNanos));
    }
  }

  /** In each slice, each direction's least delay as its own clocks give it; and when that was. */
  private final long[][] least = new long[2][SLICES];

  private final long[][] when = new long[2][SLICES];
  private long startNanos = -1;
  private long sliceNanos = FIRST_SLICE_NANOS;
  private boolean twoWay;
  private boolean stale;
  private @Nullable Estimate estimate;

  Clocks() {
    Arrays.fill(least[0], Long.MAX_VALUE);
    Arrays.fill(least[1], Long.MAX_VALUE);
  }

  /** Says whether the traffic, on the whole, does go both ways. */
  void isTwoWay(boolean is) {
    twoWay = is;
  }

  void note(long timeNanos, Direction direction, long delay) {
    startNanos = startNanos < 0 ? timeNanos : startNanos;
    long since = Math.max(0, timeNanos - startNanos);
    while (since / SLICES >= sliceNanos) {
      coarsen();
    }
    keep(direction.upstream, (int) (since / sliceNanos), direction.sign * delay, since);
  }

  @Nullable Estimate estimate() {
    if (stale) {
      stale = false;
      estimate = fit();
    }
    return twoWay ? estimate : null;
  }

  private void keep(int way, int slice, long delay, long since) {
    if (delay < least[way][slice]) {
      least[way][slice] = delay;
      when[way][slice] = since;
      stale = true;
    }
  }

  private void coarsen() {
    sliceNanos *= 2;
    for (int way = 0; way < 2; way++) {
      for (int slice = 1; slice < SLICES; slice++) {
        long delay = least[way][slice];
        least[way][slice] = Long.MAX_VALUE;
        keep(way, slice / 2, delay, when[way][slice]);
      }
    }
  }

  private @Nullable Estimate fit() {
    int[] slices =
        IntStream.range(0, SLICES)
            .filter(i -> least[0][i] != Long.MAX_VALUE && least[1][i] != Long.MAX_VALUE)
            .toArray();
    if (slices.length == 0) {
      return null;
    }
    long[] trips =
        Arrays.stream(slices).mapToLong(i -> least[0][i] + least[1][i]).sorted().toArray();
    double noise = (double) (trips[trips.length / 8] - trips[0]) + 1000;
    double weights = 0;
    double meanTime = 0;
    double meanOffset = 0;
    double spread = 0;
    double covariance = 0;
    for (int i : slices) {
      double weight =
          Math.pow(noise / ((double) (least[0][i] + least[1][i] - trips[0]) + noise), 2);
      double time = (double) (when[0][i] + when[1][i]) / 2 - meanTime;
      double offset = (double) (least[0][i] - least[1][i]) / 2 - meanOffset;
      double share = weight / (weights + weight);
      spread += weights * share * time * time;
      covariance += weights * share * time * offset;
      meanTime += share * time;
      meanOffset += share * offset;
      weights += weight;
    }
    double drift = slices.length < SLICES_FOR_DRIFT || spread == 0 ? 0 : covariance / spread;
    return new Estimate(startNanos, Math.round(meanOffset - drift * meanTime), drift);
  }
}
