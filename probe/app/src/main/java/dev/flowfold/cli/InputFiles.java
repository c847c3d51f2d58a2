package dev.flowfold.cli;

import dev.flowfold.file.BlockReader;
import dev.flowfold.file.Input;
import java.io.IOException;
import java.util.List;

/**
 * Reads a command's files one after another. One that fails does not keep the rest from being read.
 */
final class InputFiles {
  /** What to do with each file. */
  interface Reading {
    /** Throws if the file is of the wrong kind. */
    void check(Input input) throws IOException;

    void read(BlockReader in) throws IOException;

    /** How much has been done, for another thread to show. */
    String done();
  }

  private InputFiles() {}

  /** Opens the target once a file has proved to be of the right kind; that may throw. */
  static void read(Invocation run, List<String> paths, Lifecycle target, Reading reading)
      throws IOException {
    for (String path : paths) {
      if (run.stop().isMade()) {
        return;
      }
      Input input;
      try {
        input = Input.open(path, run.stop()::isMade);
      } catch (IOException e) {
        run.fail(e);
        continue;
      }
      Runnable interrupt = input::close;
      run.stop().listen(interrupt);
      try (input) {
        if (isReadable(run, input, reading)) {
          target.open();
          read(run, input, Input.isStream(path), target, reading);
        }
      } finally {
        run.stop().forget(interrupt);
      }
    }
  }

  private static String progress(Input input, Reading reading) {
    double share = input.progress();
    return input.name() + ": " + (share < 0 ? "" : (int) (100 * share) + "%, ") + reading.done();
  }

  private static boolean isReadable(Invocation run, Input input, Reading reading) {
    try {
      input.identify();
      reading.check(input);
      return true;
    } catch (IOException e) {
      if (!input.isClosed()) {
        run.fail(e);
      }
      return false;
    }
  }

  private static void read(
      Invocation run, Input input, boolean stream, Lifecycle target, Reading reading) {
    Progress progress =
        new Progress(
            () -> progress(input, reading),
            run.talks() && !(target.prints() && Invocation.isTerminal(1)));
    try (progress) {
      reading.read(new BlockReader(input, stream ? () -> target.pause(false) : () -> {}));
    } catch (IOException e) {
      run.fail(e);
    }
  }
}
