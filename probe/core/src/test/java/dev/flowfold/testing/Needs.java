package dev.flowfold.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What a test needs from outside the project. Without it the test skips; in CI it fails. */
public final class Needs {
  private Needs() {}

  /** The project's own top folder. */
  public static Path root() {
    return Path.of(System.getProperty("flowfold.root"));
  }

  public static Path shared(String relative) {
    Path path = root().resolveSibling("shared").resolve(relative);
    require(Files.exists(path), path + " is missing");
    return path;
  }

  /** The files of a shared folder whose names match a pattern, sorted. */
  public static List<Path> sharedFiles(String folder, String pattern) throws IOException {
    try (Stream<Path> files = Files.list(shared(folder))) {
      return files.filter(file -> file.getFileName().toString().matches(pattern)).sorted().toList();
    }
  }

  /** The full path of an installed program. */
  public static String command(String name) {
    Optional<Path> found =
        Arrays.stream((System.getenv("PATH") + ":/usr/sbin:/sbin").split(":"))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    require(found.isPresent(), name + " is not installed; scripts/setup test installs it");
    return found.orElseThrow().toString();
  }

  public static void require(boolean met, String why) {
    if (!met && System.getenv("CI") != null) {
      throw new AssertionError(why);
    }
    assumeTrue(met, why);
  }
}
