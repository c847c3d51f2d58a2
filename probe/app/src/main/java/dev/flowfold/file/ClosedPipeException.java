package dev.flowfold.file;

import java.io.IOException;

/** Whoever read our output has stopped, as {@code head} does. That is an end, not a failure. */
public final class ClosedPipeException extends IOException {
  ClosedPipeException(String name, IOException cause) {
    super("the reader of " + name + " has gone", cause);
  }
}
