package dev.flowfold.meter;

import java.time.Duration;

/**
 * How to meter.
 *
 * @param digestOctets how much of what follows the IP headers goes into a packet's digest
 * @param decapDepth how many tunnels, one inside another, to look into
 * @param keepOrder whether records of different templates must leave in the order they were made
 */
public record MeterOptions(
    RecordSpec records,
    int domain,
    Duration activeTimeout,
    Duration idleTimeout,
    int maxFlows,
    int digestOctets,
    int decapDepth,
    boolean keepOrder) {
  public static final int DEFAULT_MAX_FLOWS = 1 << 20;
  public static final int MOST_FLOWS = 1 << 28;
  public static final int DEFAULT_DIGEST_OCTETS = 32;
  public static final int MAX_DECAP_DEPTH = 8;

  /** The options for one of that many meters, which together keep to the limit on flows. */
  public MeterOptions sharedAmong(int meters) {
    return new MeterOptions(
        records,
        domain,
        activeTimeout,
        idleTimeout,
        Math.max(1, maxFlows / meters),
        digestOctets,
        decapDepth,
        keepOrder);
  }
}
