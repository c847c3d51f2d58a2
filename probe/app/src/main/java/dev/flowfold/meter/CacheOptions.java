package dev.flowfold.meter;

import java.time.Duration;

/** How long flows stay in the cache, and how many may. */
public record CacheOptions(Duration activeTimeout, Duration idleTimeout, int maxFlows) {
  public static final int MOST_FLOWS = 1 << 28;
  public static final CacheOptions USUAL =
      new CacheOptions(Duration.ofMinutes(5), Duration.ofSeconds(30), 1 << 20);

  CacheOptions sharedAmong(int meters) {
    return new CacheOptions(activeTimeout, idleTimeout, Math.max(1, maxFlows / meters));
  }
}
