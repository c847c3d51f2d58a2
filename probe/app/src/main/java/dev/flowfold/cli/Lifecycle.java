package dev.flowfold.cli;

import java.io.IOException;
import java.util.List;

/**
 * What a command writes to, apart from the writing. It is opened only once there is something to
 * read.
 */
interface Lifecycle {
  /** The files that it writes, {@code -} for standard output. */
  List<String> paths();

  /** Whether text goes to standard output, where progress would get in the way. */
  boolean prints();

  /** Throws if it could never be opened, without touching it. */
  default void check() throws IOException {}

  /** Opens it, unless it is open. */
  void open() throws IOException;

  /** Says that the source is about to wait; and whether it is a network, which never ends. */
  default void pause(boolean endless) {}

  /**
   * Waits until all that it has been given is written out, if it can be; returns whether it is.
   * Also once it is closed.
   */
  default boolean drain() {
    return false;
  }

  /** Delivers everything, if it was opened, and reports failures to the run. */
  void close();
}
