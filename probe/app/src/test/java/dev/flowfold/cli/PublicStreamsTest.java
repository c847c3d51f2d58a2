package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.render.Figures;
import dev.flowfold.testing.Json;
import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Real exporters' streams, against the independent reader. */
class PublicStreamsTest {
  @TempDir Path folder;

  static List<Path> streams() throws IOException {
    return Needs.sharedFiles("ipfix", ".*\\.ipfix");
  }

  @ParameterizedTest
  @MethodSource("streams")
  void comesThroughWholeAndAboutAsSmallAsHindsightAllows(Path stream) throws Exception {
    Path folded = folder.resolve("folded.ipfix");
    Path plain = folder.resolve("plain.ipfix");
    Cli.succeed("relay", stream, "-o", folded);
    Cli.succeed("relay", folded, "--plain", "-o", plain);
    for (Path out : List.of(folded, plain)) {
      Program.audit("check", out);
      Program.audit("kept", stream, out);
    }
    assertThat((double) Files.size(folded))
        .isLessThanOrEqualTo(
            1.05 * Json.number(Program.audit("yardstick", stream), "folded") + 1000);
    assertThat(Files.size(folded)).isLessThanOrEqualTo(Files.size(stream));
    assertThat(Cli.succeed("collect", folded, "--format", "json").json())
        .hasSize((int) Program.audit("records", stream).lines().count());
    assertThat(Cli.succeed("inspect", stream).out())
        .contains("Folded, it would take " + Figures.grouped(Files.size(folded)));
    assertThat(Cli.succeed("collect", stream).out()).isNotEmpty();
  }

  @Test
  void joinsAllOfThemWithNoCollision() throws Exception {
    Path all = folder.resolve("all.ipfix");
    Cli.succeed("relay", streams(), streams(), "-o", all);
    List<String> expected = new ArrayList<>();
    for (Path stream : streams()) {
      List<String> its = recordsOf(stream).toList();
      expected.addAll(its);
      expected.addAll(its);
    }
    Program.audit("check", all);
    Map<Boolean, List<String>> written =
        recordsOf(all)
            .sorted()
            .collect(
                Collectors.partitioningBy(line -> line.contains("originalObservationDomainId")));
    assertThat(written.get(false).equals(expected.stream().sorted().toList())).isTrue();
    assertThat(written.get(true))
        .as("one for each domain; one stream has two")
        .hasSize(2 * (streams().size() + 1));
  }

  /** An options record about its own domain follows that to its new id. */
  private static Stream<String> recordsOf(Path stream) throws Exception {
    return Program.audit("records", stream)
        .lines()
        .map(line -> line.replaceFirst("^\\[\\[\"observationDomainId\", \\d+", ""));
  }

  @Test
  void reportsDataWithNoTemplate() {
    assertThat(Cli.succeed("collect", Needs.shared("ipfix/netscaler.ipfix")).err())
        .contains("data sets dropped for want of a template: 1");
  }
}
