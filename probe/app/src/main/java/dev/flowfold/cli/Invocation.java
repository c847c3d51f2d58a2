package dev.flowfold.cli;

import static java.util.Objects.requireNonNull;

import dev.flowfold.file.ClosedPipeException;
import dev.flowfold.render.Escapes;
import dev.flowfold.telemetry.Stages;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** One run of a command: its surroundings, its stages' counters, and what went wrong. */
final class Invocation {
  private final OutputStream out;
  private final StopRequest stop;
  private final boolean talks;
  private final @Nullable String statsPath;
  private final Stages stages = new Stages();
  private final List<Throwable> failures = new CopyOnWriteArrayList<>();
  private volatile boolean summary;
  private boolean checkOnly;

  Invocation(OutputStream out, StopRequest stop, boolean talks, @Nullable String statsPath) {
    this.out = out;
    this.stop = stop;
    this.talks = talks;
    this.statsPath = statsPath;
  }

  OutputStream standardOutput() {
    return out;
  }

  StopRequest stop() {
    return stop;
  }

  Stages stages() {
    return stages;
  }

  boolean talks() {
    return talks;
  }

  void say(String sentence) {
    if (talks) {
      System.err.println(Escapes.forTerminal(sentence));
    }
  }

  /** Says that data has begun to flow, so that there is something to sum up. */
  void begin() {
    summary = true;
  }

  void checkOnly() {
    checkOnly = true;
  }

  boolean isCheckOnly() {
    return checkOnly;
  }

  boolean hasSummary() {
    return summary;
  }

  void fail(Throwable failure) {
    Throwable cause =
        failure instanceof UncheckedIOException e ? requireNonNull(e.getCause()) : failure;
    if (cause instanceof ClosedPipeException) {
      summary = false;
    } else {
      failures.add(cause);
    }
  }

  List<Throwable> failures() {
    return failures;
  }

  /** Refuses a command line that would overwrite what it reads, or write one file twice. */
  void checkPaths(List<String> inputs, List<String> outputs) {
    if (inputs.indexOf("-") != inputs.lastIndexOf("-")) {
      throw new UsageException("standard input is named twice; it can be read only once");
    }
    List<String> written = new ArrayList<>(outputs);
    if (statsPath != null) {
      written.add(statsPath);
    }
    for (int i = 0; i < written.size(); i++) {
      String output = written.get(i);
      for (String input : inputs) {
        if (isSameFile(
            input.equals("-") ? "/dev/stdin" : input,
            output.equals("-") ? "/dev/stdout" : output)) {
          throw new UsageException(
              output + " is both an input and an output; write to another file");
        }
      }
      for (String other : written.subList(0, i)) {
        if (output.equals("-") ? other.equals("-") : isSameFile(other, output)) {
          throw new UsageException(output + " is named as an output twice; give each its own file");
        }
      }
    }
  }

  /** Whether that file descriptor of this process is a terminal. */
  static boolean isTerminal(int descriptor) {
    try {
      String target = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor)).toString();
      return target.startsWith("/dev/pts/") || target.startsWith("/dev/tty");
    } catch (IOException e) {
      return false;
    }
  }

  private static boolean isSameFile(String first, String second) {
    Path a = Path.of(first);
    Path b = Path.of(second);
    try {
      if (Files.exists(a) && Files.exists(b)) {
        return Files.isRegularFile(a) && Files.isSameFile(a, b);
      }
      return a.toAbsolutePath().normalize().equals(b.toAbsolutePath().normalize());
    } catch (IOException e) {
      return false;
    }
  }
}
