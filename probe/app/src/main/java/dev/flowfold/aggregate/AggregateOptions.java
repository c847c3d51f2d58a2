package dev.flowfold.aggregate;

import dev.flowfold.select.Expression;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How to aggregate.
 *
 * @param distinct the reduced keys whose values are counted
 * @param exactUpTo how many distinct values are counted exactly
 * @param kept which flows pass unaggregated
 * @param lateness how long a live source's flows are waited for; null for files, which are read to
 *     the end
 * @param top how many of each interval's keys to give, the largest first; 0 for all, as they came
 * @param describes whether options records go out: ours, and those of the input that still hold
 */
public record AggregateOptions(
    List<KeyPart> key,
    List<KeyPart> distinct,
    int exactUpTo,
    Intervals intervals,
    Distribution distribution,
    boolean emptyIntervals,
    @Nullable Expression kept,
    @Nullable Duration lateness,
    int maxKeys,
    int top,
    boolean describes) {
  /** About the most that an open key takes in memory. */
  public static final int KEY_OCTETS = 300;

  public static final int USUAL_MAX_KEYS = 1 << 22;
  public static final int MOST_KEYS = 1 << 25;
  public static final int USUAL_EXACT = 1024;

  public boolean hasIntervals() {
    return !intervals.equals(Intervals.NONE);
  }
}
