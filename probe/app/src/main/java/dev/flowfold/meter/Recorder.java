package dev.flowfold.meter;

/** Makes records of observed packets. */
interface Recorder {
  /** Takes a packet's {@link Words}, which it may change. */
  void observe(long[] packet);

  /** Tells the time, about once for each millisecond that passes. */
  default void advance(long nowNanos) {}

  /** Makes records of whatever is still held. */
  default void finish() {}
}
