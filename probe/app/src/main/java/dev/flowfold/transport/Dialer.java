package dev.flowfold.transport;

import java.io.IOException;

/** Opens Transport Sessions to one destination, one after another. */
public interface Dialer {
  /**
   * Opens the next session.
   *
   * @param epochSeconds the stream's time, after which a rotated file is named
   */
  Link open(long epochSeconds) throws IOException;

  /** Throws if no session could ever be opened, as with a missing key. */
  default void check() throws IOException {}

  /** Whether a session that fails is worth opening again. */
  default boolean redials() {
    return false;
  }
}
