package dev.flowfold.meter;

import java.time.Duration;

/**
 * How to meter.
 *
 * @param digestOctets how much of what follows the IP headers goes into a packet's digest
 * @param keepOrder whether records of different templates must leave in the order they were made
 */
public record MeterOptions(
    RecordSpec records,
    int domain,
    Duration activeTimeout,
    Duration idleTimeout,
    int maxFlows,
    int digestOctets,
    boolean keepOrder) {
  public static final int DEFAULT_MAX_FLOWS = 1 << 20;
  public static final int MOST_FLOWS = 1 << 28;
  public static final int DEFAULT_DIGEST_OCTETS = 32;
}
