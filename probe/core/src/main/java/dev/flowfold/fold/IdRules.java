package dev.flowfold.fold;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** What RFC 5473 section 4 lets an exporter do with an id on this kind of transport. */
public sealed interface IdRules {
  /** TCP, SCTP, files: define once; withdraw before reuse. */
  record Reliable() implements IdRules {}

  /** UDP: refresh while in use; never withdraw; reuse only after the collector has forgotten it. */
  record Lossy(Duration refresh, Duration lifetime) implements IdRules {
    /** With how many of the first messages that use it a template goes. */
    public static final int COPIES = 3;

    private static final long RESTART_NANOS = TimeUnit.SECONDS.toNanos(30);

    /**
     * How old the last copy of a template or definition may be when a record uses it, so that a
     * collector that has restarted soon catches up. It differs by id, which spreads the copies.
     */
    public long staleNanos(long id) {
      long most = Math.min(refresh.toNanos(), RESTART_NANOS);
      return most - most / 512 * (id * 159 & 0xFF);
    }
  }
}
