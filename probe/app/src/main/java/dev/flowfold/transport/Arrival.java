package dev.flowfold.transport;

import org.jspecify.annotations.Nullable;

/** Something that a listener has to tell. */
public sealed interface Arrival {
  Peer peer();

  /** A datagram, or one message's worth of a connection. */
  @SuppressWarnings("ArrayRecordComponent") // Handed from one thread to another, never compared.
  record Received(Peer peer, byte[] message, int stream) implements Arrival {}

  /** A connection has ended; with a reason if it did not end well. */
  record Closed(Peer peer, @Nullable String fault) implements Arrival {}

  record Refused(Peer peer, String reason) implements Arrival {}
}
