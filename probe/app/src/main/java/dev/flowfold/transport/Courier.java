package dev.flowfold.transport;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.Future;

/**
 * Carries keyed values to a broker, in order and each once. One thread uses it; any may {@link
 * #abort} it.
 */
public interface Courier {
  /** Opens couriers to one topic, one after another. */
  interface Depot {
    Courier open() throws IOException;
  }

  /**
   * Sends some values, and does not wait for them to be acknowledged.
   *
   * @param repeated how many records at the start of each have been sent before
   * @return what is done once all are acknowledged, and fails with an {@link IOException}
   */
  Future<?> send(String key, List<byte[]> values, int repeated);

  /** Ends it at once, which fails whatever has not been acknowledged. */
  void abort();
}
