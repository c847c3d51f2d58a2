package dev.flowfold.exporter;

/** Takes the whole messages of one Transport Session. */
public interface MessageSink {
  /**
   * Sends the first {@code length} octets, and does not keep the array.
   *
   * @param expendable whether the message holds only records that a transport may abandon
   * @throws UncheckedIOException if the session cannot go on
   */
  void send(byte[] message, int length, boolean expendable);
}
