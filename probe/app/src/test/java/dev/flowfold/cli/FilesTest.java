package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Json;
import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import dev.flowfold.testing.Wire;
import dev.flowfold.testing.WireView;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "zstd", "bzip2", "xz"})
  void readsCompressedFilesByTheirContentEvenWhenJoined(String tool) throws Exception {
    Path joined = folder.resolve("capture");
    Program.output(
        "bash",
        "-c",
        "{ head -c 5000 $1 | $0; tail -c +5001 $1 | $0; } >$2",
        Needs.command(tool),
        Traces.sample(),
        joined);
    assertThat(Cli.flows("export", "-r", joined))
        .isEqualTo(Cli.flows("export", "-r", Traces.sample()));

    byte[] whole = Files.readAllBytes(joined);
    Cli cut =
        Cli.run(
            "export",
            "-r",
            Files.write(joined, Arrays.copyOf(whole, whole.length - 100)),
            "--format",
            "json");
    assertThat(cut.status()).isOne();
    assertThat(cut.json()).isNotEmpty();
    assertThat(cut.complaint()).contains(joined.toString(), "at offset");
  }

  @ParameterizedTest
  @CsvSource({"gz, gzip", "zst, zstd", "bz2, bzip2", "xz, xz"})
  void writesCompressedFilesByTheirName(String ending, String tool) throws Exception {
    Path file = folder.resolve("out.ipfix." + ending);
    Cli.succeed("export", "-r", Traces.sample(), "-o", file);
    Program.output(tool, "-t", file);
    assertThat(Cli.flows("collect", file)).isEqualTo(Cli.flows("export", "-r", Traces.sample()));
  }

  @Test
  void readsSeveralCapturesAsOneStream() {
    List<Map<String, Object>> once =
        Cli.succeed("export", "-r", Traces.sample(), "--flow-key", "ipVersion", "--format", "json")
            .json();
    List<Map<String, Object>> twice =
        Cli.succeed(
                "export",
                "-r",
                Traces.sample(),
                Traces.sample(),
                "--flow-key",
                "ipVersion",
                "--format",
                "json")
            .json();
    assertThat(twice).hasSize(2);
    assertThat(Json.sum(twice, "octetDeltaCount")).isEqualTo(2 * Json.sum(once, "octetDeltaCount"));
  }

  @Test
  void writesAllThatPrecedesTheDamageAndGoesOnToTheNextFile() throws Exception {
    Path whole = Traces.conversations(folder.resolve("whole.pcap"), 100);
    Path cut =
        Files.write(
            folder.resolve("cut.pcap"),
            Arrays.copyOf(Files.readAllBytes(whole), 24 + 10 * 62 + 30));
    Cli result = Cli.run("export", "-r", cut, whole, "-o", folder.resolve("out"));
    assertThat(result.status()).isOne();
    assertThat(result.complaint())
        .isEqualTo(
            "flowfold: "
                + cut
                + " is cut short at offset 674, inside a packet that begins at offset 644; all"
                + " before that was read");
    assertThat(
            Json.sum(
                Cli.succeed("collect", folder.resolve("out"), "--format", "json").json(),
                "packetDeltaCount"))
        .isEqualTo(110);
  }

  @Test
  void readsIpfixUpToTheDamage() throws Exception {
    byte[] good = Wire.message().template(256, "ipTTL").set(256, "01 02").bytes();
    for (byte[] tail :
        List.of(
            Wire.hex("000a00"), Wire.hex("0009 0014" + "00".repeat(16)), Arrays.copyOf(good, 20))) {
      Cli result =
          Cli.run(
              "collect",
              Files.write(folder.resolve("in"), Wire.join(good, tail)),
              "--format",
              "csv");
      assertThat(result.status()).isOne();
      assertThat(result.out()).isEqualTo("ipTTL\n1\n2\n");
      assertThat(result.complaint()).contains("at offset " + good.length);
    }
  }

  @Test
  void namesAFileOfTheWrongKindAndLeavesTheOutputAlone() throws Exception {
    Path ipfix = folder.resolve("web.ipfix");
    Cli.succeed("export", "-r", Traces.sample(), "-o", ipfix);
    Path precious = Files.writeString(folder.resolve("precious"), "some notes");
    assertThat(Cli.run("export", "-r", ipfix, "-o", precious).complaint())
        .contains("is an IPFIX file", "'flowfold collect " + ipfix + "'");
    assertThat(Cli.run("relay", Traces.sample(), "-o", precious).complaint())
        .contains("is a pcap capture", "flowfold export -r");
    assertThat(Cli.run("relay", folder.resolve("absent"), "-o", precious).complaint())
        .contains("no such file");
    assertThat(Cli.run("collect", folder).complaint()).contains("it is a folder");
    assertThat(Cli.run("inspect", precious).complaint()).contains("is text");
    assertThat(
            Cli.run("relay", ipfix, "-o", precious, "-o", folder.resolve("absent/out")).complaint())
        .contains("no such file or folder");
    assertThat(precious).hasContent("some notes");
  }

  @Test
  void refusesAnOutputThatIsAnInputUnderAnotherName() throws Exception {
    Path capture = Files.copy(Path.of(Traces.sample()), folder.resolve("web.pcap"));
    Cli result =
        Cli.run(
            "export",
            "-r",
            capture,
            "-o",
            Files.createSymbolicLink(folder.resolve("link"), capture));
    assertThat(result.status()).isEqualTo(2);
    assertThat(capture).hasSameBinaryContentAs(Path.of(Traces.sample()));
  }

  @Test
  void endsCleanlyOnAFullDiskAndStillWritesTheOtherOutput() {
    Needs.require(Files.exists(Path.of("/dev/full")), "there is no /dev/full");
    Cli result =
        Cli.run("export", "-r", Traces.sample(), "-o", "/dev/full", "-o", folder.resolve("out"));
    assertThat(result.status()).isOne();
    assertThat(result.complaint()).startsWith("flowfold: cannot write /dev/full: the disk is full");
    assertThat(Cli.flows("collect", folder.resolve("out")))
        .isEqualTo(Cli.flows("export", "-r", Traces.sample()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--format=json", "--output=-"})
  void endsQuietlyWhenItsReaderGoes(String output) throws Exception {
    Path trace = Traces.conversations(folder.resolve("trace.pcap"), 50_000);
    try (Program export =
        Program.flowfoldPiped("export", "-r", trace, "--records", "owd", output)) {
      assertThat(export.process.getInputStream().readNBytes(10)).hasSize(10);
      export.process.getInputStream().close();
      assertThat(export.await()).isZero();
      assertThat(export.err()).isEmpty();
    }
  }

  @Test
  void endsOnSigtermWhileItWaitsForANamedPipesWriter() throws Exception {
    Program.output("mkfifo", folder.resolve("pipe"));
    try (Program export =
        Program.flowfold(
            "export", "-r", Traces.sample(), folder.resolve("pipe"), "-o", folder.resolve("out"))) {
      Program.until("it has begun", () -> Files.exists(folder.resolve("out")));
      assertThat(export.terminate()).as(export.err()).isZero();
    }
  }

  @Test
  void givesUpAfterSigtermOnAReaderThatTakesNothing() throws Exception {
    Path trace = Traces.conversations(folder.resolve("trace.pcap"), 50_000);
    try (Program export =
        Program.flowfoldPiped("export", "-r", trace, "--records", "owd", "-o", "-")) {
      assertThat(export.process.getInputStream().read()).isZero();
      assertThat(export.terminate()).isOne();
      assertThat(export.err()).contains("gave up on standard output");
    }
  }

  @Test
  void flushesEverythingOnSigtermWhileItWaitsForStandardInput() throws Exception {
    Path trace = Traces.conversations(folder.resolve("trace.pcap"), 20_000);
    try (Program export = Program.flowfold("export", "-r", "-", "-o", folder.resolve("out"))) {
      export.process.getOutputStream().write(Files.readAllBytes(trace));
      // Frames that are not IP, and more than a pipe holds: once they are written, the rest has
      // been read.
      for (int i = 0; i < 20; i++) {
        export
            .process
            .getOutputStream()
            .write(
                Arrays.copyOf(
                    Wire.hex("6553f101 00000000 00008000 00008000" + Frames.MACS + "0806"),
                    16 + 0x8000));
      }
      export.process.getOutputStream().flush();
      assertThat(export.terminate()).as(export.err()).isZero();
    }
    assertThat(Cli.flows("collect", folder.resolve("out")))
        .isEqualTo(Cli.flows("export", "-r", trace));
  }

  @ParameterizedTest
  @CsvSource({"--rotate=2s, 3, 3", "--rotate-size=100kB, 6, 12"})
  void rotatesIntoFilesThatEachStandAlone(String rotation, int least, int most) throws Exception {
    Path trace = Traces.conversations(folder.resolve("trace.pcap"), 50_000);
    Path out = Files.createDirectory(folder.resolve("out"));
    Cli.succeed(
        "export", "-r", trace, "--records", "owd", rotation, "-o", out.resolve("owd.ipfix"));
    List<String> all = new ArrayList<>();
    try (Stream<Path> listing = Files.list(out)) {
      List<Path> files = listing.toList();
      assertThat(files)
          .hasSizeBetween(least, most)
          .allMatch(file -> file.toString().matches(".*/owd-20231114T2213\\d\\dZ-\\d{4}\\.ipfix"));
      for (Path file : files) {
        WireView.strict(WireView.messagesOf(Files.readAllBytes(file)));
        all.addAll(Cli.flows("collect", file));
      }
    }
    assertThat(
            all.stream()
                .sorted()
                .toList()
                .equals(Cli.flows("export", "-r", trace, "--records", "owd")))
        .isTrue();
  }
}
