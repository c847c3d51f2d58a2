package dev.flowfold.collector;

import java.time.Duration;

/** What RFC 5473 section 6 and RFC 7011 section 8 ask of a collector on this kind of transport. */
public sealed interface SessionRules {
  /** Files take what any transport would (RFC 5655 section 7.1), and all that precedes damage. */
  record Stored() implements SessionRules {}

  /** TCP and SCTP: a second definition or an unknown withdrawal ends the session. */
  record Reliable() implements SessionRules {}

  /** UDP: definitions and templates expire, replace one another and may come late. */
  record Lossy(Duration lifetime) implements SessionRules {}
}
