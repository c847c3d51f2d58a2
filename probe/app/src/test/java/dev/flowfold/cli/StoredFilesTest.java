package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What releases wrote or read, a folder for each. The files never change. */
class StoredFilesTest {
  static List<Path> exports() throws IOException {
    return stored(".ipfix");
  }

  static List<Path> configurations() throws IOException {
    return stored(".conf");
  }

  @ParameterizedTest
  @MethodSource("exports")
  void unfoldsWholeAndNamesEveryField(Path file, @TempDir Path folder) throws Exception {
    Path plain = folder.resolve("plain.ipfix");
    assertThat(Cli.succeed("relay", file, "--plain", "--quiet", "-o", plain).err()).isEmpty();
    Program.audit("same", file, plain);
    assertThat(Cli.succeed("collect", file, "--format", "json").json())
        .isNotEmpty()
        .allMatch(record -> record.keySet().stream().noneMatch(name -> name.contains("32473")));
  }

  @ParameterizedTest
  @MethodSource("configurations")
  void takesEverySetting(Path file) throws Exception {
    String command = file.endsWith("relay.conf") ? "relay" : "export";
    assertThat(Cli.succeed(command, "--config", file, "--check").out().lines())
        .containsAll(Files.readAllLines(file));
  }

  private static List<Path> stored(String suffix) throws IOException {
    try (Stream<Path> files = Files.walk(Needs.root().resolve("probe/app/src/test/stored"))) {
      return files.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
    }
  }
}
