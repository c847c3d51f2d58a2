package dev.flowfold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.file.Output;
import dev.flowfold.render.Escapes;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.InvalidPathException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A command: what all have in common, from the shared options to the summary and exit status. */
@Command(
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    showDefaultValues = false)
abstract class Job {
  @Option(
      order = 90,
      names = "--stats",
      paramLabel = "FILE",
      description = "Write every counter to FILE as JSON.")
  @Nullable String stats;

  @Option(
      order = 91,
      names = {"-q", "--quiet"},
      description = "Print no progress and no summary.")
  boolean quiet;

  @Option(order = 92, names = "--debug", description = "Print a stack trace with an error.")
  boolean debug;

  @Option(
      order = 93,
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Print this help.")
  boolean help;

  /**
   * Does the work. A failure that lets the work go on is given to {@link Invocation#fail}.
   *
   * @throws UsageException before anything has been read or written
   */
  abstract void run(Invocation run) throws IOException;

  final int execute(OutputStream out, StopRequest stop) {
    Invocation run = new Invocation(out, stop, !quiet, stats);
    try {
      if (stats != null && !stats.equals("-")) {
        Output.check(stats);
      }
    } catch (IOException e) {
      Main.complain(sentence(e));
      return Main.FAILURE;
    }
    try {
      run(run);
    } catch (UsageException e) {
      throw e;
    } catch (IOException | RuntimeException | OutOfMemoryError | InternalError e) {
      run.fail(e);
    }
    if (!quiet && run.hasSummary()) {
      run.stages().summary().forEach(line -> System.err.println(Escapes.forTerminal(line)));
    }
    if (stats != null && !run.isCheckOnly()) {
      try (Output file = stats.equals("-") ? Output.standard(out) : Output.create(stats)) {
        file.write(run.stages().json().getBytes(UTF_8));
      } catch (IOException e) {
        run.fail(e);
      }
    }
    for (Throwable failure : run.failures()) {
      Main.complain(sentence(failure));
      if (debug) {
        failure.printStackTrace(System.err);
      }
    }
    return run.failures().isEmpty() ? Main.SUCCESS : Main.FAILURE;
  }

  private static String sentence(Throwable failure) {
    if (failure instanceof IOException) {
      return String.valueOf(failure.getMessage());
    }
    if (failure instanceof InvalidPathException path) {
      return "cannot use the path " + path.getInput() + "; its name must be in UTF-8";
    }
    if (failure instanceof OutOfMemoryError) {
      return "out of memory; raise the heap with FLOWFOLD_JAVA_OPTS=-Xmx4g, or lower any"
          + " --max-flows, --max-keys, --max-ids or --queue";
    }
    return "internal error (" + failure + "); please report it with the output of --debug";
  }
}
