package dev.flowfold.cli;

import dev.flowfold.ipfix.BatchSink;
import java.io.IOException;
import java.util.List;

/** Where a command's records go. It is opened only once there is something to read. */
interface Target extends BatchSink {
  /** The files that it writes, {@code -} for standard output. */
  List<String> paths();

  /** Whether records go to standard output as text, where progress would get in the way. */
  boolean prints();

  /** Throws if it could never be opened, without touching it. */
  default void check() throws IOException {}

  /** Opens it, unless it is open. */
  void open() throws IOException;

  /** Says that the source is about to wait; and whether it is a network, which never ends. */
  default void pause(boolean endless) {}

  /** Delivers everything, if it was opened, and reports failures to the run. */
  void close();
}
