package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.flowfold.testing.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The fuzzers' starting points, and the inputs by which they have found faults. */
class FuzzingTest {
  static Stream<Path> inputs() throws IOException {
    List<Path> inputs = new ArrayList<>();
    for (String target : Fuzzing.TARGETS) {
      try (Stream<Path> files =
          Files.list(Needs.root().resolve("probe/app/src/test/fuzz").resolve(target))) {
        assertThat(inputs.addAll(files.sorted().toList())).as(target).isTrue();
      }
    }
    return inputs.stream();
  }

  @ParameterizedTest
  @MethodSource("inputs")
  void isReadOrClearlyRefused(Path input) {
    assertThatCode(
            () ->
                Fuzzing.run(input.getParent().getFileName().toString(), Files.readAllBytes(input)))
        .doesNotThrowAnyException();
  }
}
