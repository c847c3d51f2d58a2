package dev.flowfold.transport;

import dev.flowfold.exporter.Carriage;
import dev.flowfold.exporter.MessageSink;
import java.io.IOException;

/** The sending end of one Transport Session. One thread uses it; any may {@link #abort} it. */
public interface Link extends MessageSink {
  Carriage carriage();

  /** Throws an {@link UncheckedIOException} if the far end is known to have gone. */
  default void checkOpen() {}

  /** Pushes on whatever a buffer or a compressor still holds. */
  default void flush() {}

  /** Delivers what was sent, as far as the transport can, and ends the session. */
  void close() throws IOException;

  /** Ends the session at once, which makes a send that is waiting fail. */
  void abort();
}
