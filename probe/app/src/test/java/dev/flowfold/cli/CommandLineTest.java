package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.render.Figures;
import dev.flowfold.testing.Json;
import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Traces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandLineTest {
  @Test
  void namesThePackageThatATopicNeeds() {
    assertThat(Cli.run("collect", "kafka://127.0.0.1:1/flows").complaint())
        .contains("install the package flowfold-kafka");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "exprot | did you mean",
        "export | name a capture with -r",
        "export -r a --plian | unknown option '--plian'; did you mean --plain",
        "export -r a --fields octetDeltaCont | did you mean octetDeltaCount?",
        "export -r a --fields srcPort | did you mean sourceTransportPort?",
        "export -r a --fields bgpSourceAsNumber | does not measure",
        "export -r a --fields reverseOctetDeltaCount | not a field of --records flows",
        "export -r a --flow-key octetDeltaCount | cannot be in --flow-key",
        "export -r a --records biflows --flow-key sourceIPv4Address | add destinationIPv4Address",
        "export -r a --idle-timeout 30 | write 500ms, 30s or 10m",
        "export -r a --max-flows 0 | from 1 to",
        "export -r a --domain 4294967296 | from 0 to 4294967295",
        "export -r a -o b --id-size 9 | from 1 to 8",
        "export -r a -o b --common sourceIPv4Address,protocolIdentifier | not neighbouring",
        "export -r a -o b --format csv | leave out one",
        "export -r a -o ftp://b | use udp://",
        "export -r a -o udp://::1 | is not HOST[:PORT]",
        "export -r a -o udp://localhost?mut=9 | unknown option 'mut",
        "export -r a -o tls://localhost | give --tls-cert, --tls-key and --tls-ca",
        "export -r a -o udp://localhost --refresh 10s --id-lifetime 20s | at least 30s",
        "export -r a -o b -o ./b | named as an output twice",
        "export -r a -o 127.0.0.1:2055 | write udp://127.0.0.1:2055",
        "export -r a -o tcp://localhost --tls-ca ca.pem | write tls://",
        "relay udp://localhost:9 -o udp://localhost:9 | both a source and a destination",
        "relay a | add -o",
        "collect - - | named twice",
        "collect udp://localhost --allow 10.0.0.0/33 | not a network"
      })
  void explainsAWrongCommandLineInOneSentence(String line, String expected) {
    Cli result = Cli.run(List.of(line.split(" ")));
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).hasLineCount(1).startsWith("flowfold: ").contains(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"export", "relay", "collect", "inspect", "interfaces"})
  void hasEveryOptionOfItsHelpInTheManual(String command) throws IOException {
    String help = Cli.succeed(command, "--help").out();
    assertThat(help).startsWith("Usage: flowfold " + command);
    assertThat(help.lines()).hasSizeLessThanOrEqualTo(64);
    assertThat(
            Main.commandLine(List.of(command))
                .getSubcommands()
                .get(command)
                .getCommandSpec()
                .options())
        .allSatisfy(option -> assertThat(help).containsPattern(option.longestName() + "[ =\n]"));
    assertThat(Cli.succeed("help", command).out()).contains("Print a stack trace");
    String manual = Files.readString(Needs.root().resolve("docs/commands.md"));
    assertThat(Pattern.compile("--[a-z-]+").matcher(help).results())
        .allSatisfy(option -> assertThat(manual).containsPattern(option.group() + "[ `]"));
  }

  @Test
  void namesInTheManualOnlyTestsThatExist() throws IOException {
    List<Path> sources;
    try (Stream<Path> files = Files.walk(Needs.root().resolve("probe"))) {
      sources = files.filter(file -> file.toString().endsWith("Test.java")).toList();
    }
    Matcher named =
        Pattern.compile("`(\\w+Test)\\.(\\w+)`")
            .matcher(Files.readString(Needs.root().resolve("docs/rfc5473.md")));
    assertThat(named.results())
        .isNotEmpty()
        .allSatisfy(
            test ->
                assertThat(
                        sources.stream()
                            .filter(file -> file.endsWith(test.group(1) + ".java"))
                            .findFirst()
                            .orElseThrow())
                    .content()
                    .contains("void " + test.group(2) + "("));
  }

  @Test
  void letsOneDestinationOverrideTheFlags(@TempDir Path folder) throws IOException {
    Cli.succeed(
        "export",
        "-r",
        Traces.sample(),
        "--plain",
        "--id-size",
        3,
        "-o",
        folder.resolve("plain"),
        "-o",
        folder.resolve("folded") + "?plain=false");
    assertThat(Cli.succeed("inspect", folder.resolve("plain")).out()).contains("not folded");
    assertThat(Cli.succeed("inspect", folder.resolve("folded")).out())
        .containsPattern("commonPropertiesId +3 ")
        .doesNotContainPattern("commonPropertiesId {2,}[12] +\\d+ +\\d+ +\\d+\n");
  }

  @Test
  void accountsForEveryOctetSaved(@TempDir Path folder) throws IOException {
    Path stats = folder.resolve("stats.json");
    Path folded = folder.resolve("folded");
    Cli result =
        Cli.succeed(
            "export",
            "-r",
            Traces.sample(),
            "-o",
            folded,
            "-o",
            folder.resolve("plain") + "?plain",
            "--stats",
            stats);
    long plain = Files.size(folder.resolve("plain"));
    assertThat(Json.number(stats, "destinations.0.octets")).isEqualTo(Files.size(folded));
    assertThat(
            Json.number(stats, "destinations.0.savedByNarrowing")
                + Json.number(stats, "destinations.0.savedByCommonProperties"))
        .isEqualTo(plain - Files.size(folded));
    assertThat(Json.number(stats, "meter.frames"))
        .isEqualTo(Json.number(stats, "meter.packets") + Json.number(stats, "meter.framesNotIp"));
    assertThat(result.err())
        .contains(
            "less than the plain form's " + Figures.grouped(plain), "frames skipped, not IP: ");
    assertThat(Cli.succeed("inspect", folded).out())
        .containsPattern("total +" + Figures.grouped(Files.size(folded)) + " ")
        .contains("Most used definitions");
  }
}
