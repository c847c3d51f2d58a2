package dev.flowfold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Json;
import dev.flowfold.testing.Program;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Runs a command line inside the test's own JVM. */
public record Cli(int status, byte[] bytes, String err) {
  public static Cli run(Object... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    PrintStream original = System.err;
    System.setErr(new PrintStream(err, true, UTF_8));
    try {
      int status =
          Main.run(
              Program.words(List.of(), arguments).toArray(new String[0]), out, new StopRequest());
      return new Cli(status, out.toByteArray(), err.toString(UTF_8));
    } finally {
      System.setErr(original);
    }
  }

  public static Cli succeed(Object... arguments) {
    Cli result = run(arguments);
    assertThat(result.status).as(result.err).isZero();
    return result;
  }

  /** The JSON lines that a command prints, sorted, options records aside. */
  public static List<String> flows(Object... arguments) {
    return flowLines(succeed(Arrays.asList(arguments), "--format", "json").out());
  }

  /**
   * Those fields of each record that has the last of them, with whole minutes of 14 November 2023
   * shortened.
   */
  public static List<String> rows(String fields, Object... arguments) {
    List<String> names = List.of(fields.split(" "));
    return succeed(Arrays.asList(arguments), "--format", "json").json().stream()
        .filter(record -> record.containsKey(names.get(names.size() - 1)))
        .map(
            record ->
                names.stream()
                    .map(
                        name ->
                            String.valueOf(record.get(name))
                                .replaceAll("2023-11-14T|:00\\.000$", ""))
                    .collect(Collectors.joining(" ")))
        .toList();
  }

  public static List<String> flowLines(String json) {
    return json.lines().filter(line -> line.contains("\"protocolIdentifier\"")).sorted().toList();
  }

  public String out() {
    return new String(bytes, UTF_8);
  }

  public List<Map<String, Object>> json() {
    return Json.lines(out());
  }

  /** The last line of standard error. */
  public String complaint() {
    assertThat(err).doesNotContain("Exception").doesNotContain("\tat ");
    return err.strip().substring(err.strip().lastIndexOf('\n') + 1);
  }
}
