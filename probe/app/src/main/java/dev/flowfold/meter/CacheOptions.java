package dev.flowfold.meter;

import java.time.Duration;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Which flows enter the cache, and how long they stay.
 *
 * @param admission which packets may open a flow; null for all
 * @param cuts gives the start of the interval that a time in milliseconds lies in, if a flow is to
 *     be exported in a piece for each
 */
public record CacheOptions(
    Duration activeTimeout,
    Duration idleTimeout,
    int maxFlows,
    @Nullable Admission admission,
    WhenFull whenFull,
    long seed,
    @Nullable LongUnaryOperator cuts) {
  /** About what an open flow takes in memory. */
  public static final int FLOW_OCTETS = 160;

  public static final int MOST_FLOWS = 1 << 28;
  public static final CacheOptions USUAL =
      new CacheOptions(
          Duration.ofMinutes(5),
          Duration.ofSeconds(30),
          1 << 20,
          null,
          WhenFull.EXPORT_STALEST,
          0,
          null);

  /** Whether some packets may end up in no record. */
  public boolean isSelective() {
    return admission != null || whenFull.choice() != WhenFull.Choice.EXPORT_STALEST;
  }

  CacheOptions sharedAmong(int meters, int number) {
    return new CacheOptions(
        activeTimeout,
        idleTimeout,
        Math.max(1, maxFlows / meters),
        admission,
        whenFull,
        seed + number,
        cuts);
  }
}
