package dev.flowfold.cli;

import java.util.function.Supplier;

/** The command line is wrong; the message says how. */
final class UsageException extends RuntimeException {
  UsageException(String sentence) {
    super(sentence);
  }

  /** Like {@link #checking(Supplier)}, for a step that reads that option. */
  static <T> T checking(String option, Supplier<T> step) {
    try {
      return step.get();
    } catch (IllegalArgumentException e) {
      throw new UsageException(option + ": " + e.getMessage());
    }
  }

  /** Runs something whose {@link IllegalArgumentException} is the user's mistake. */
  static <T> T checking(Supplier<T> step) {
    try {
      return step.get();
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }
}
