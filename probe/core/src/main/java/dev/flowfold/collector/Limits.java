package dev.flowfold.collector;

import java.time.Duration;

/** What one Transport Session may make a collector hold, besides its {@link MemoryPool} share. */
final class Limits {
  static final int MAX_DOMAINS = 4096;
  static final int MAX_TEMPLATES_PER_DOMAIN = 16 * 1024;
  static final int MAX_IDS_PER_DOMAIN = 1 << 22;
  static final int MAX_HELD = 256 * 1024;
  static final int MAX_SCTP_STREAMS = 256;

  /** How long a record waits for its definitions on a network; in a file it waits to the end. */
  static final Duration HOLD = Duration.ofSeconds(10);

  private Limits() {}
}
