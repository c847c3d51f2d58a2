package dev.flowfold.delivery;

import dev.flowfold.fold.FoldOptions;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How one destination is served.
 *
 * @param folding how to fold, or null for plain output
 * @param flush the longest that a record waits in the look-ahead, or null if a full one will do
 * @param bitsPerSecond the rate to keep to, or 0
 */
public record Delivery(
    @Nullable FoldOptions folding,
    @Nullable Duration flush,
    Duration retry,
    long bitsPerSecond,
    Rotation rotation,
    @Nullable Statistics statistics) {

  /** How often to report, in options records of that domain, what has been exported. */
  public record Statistics(int domain, Duration interval) {}
}
