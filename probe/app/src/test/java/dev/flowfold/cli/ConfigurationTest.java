package dev.flowfold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigurationTest {
  private static final String CLEAN =
      "interface = eth1\n"
          + "output = a.ipfix\n"
          + "output = udp://127.0.0.1:9?mtu=1400\n"
          + "idle-timeout = 10s\n"
          + "plain = yes\n"
          + "fields = ipTTL,octetDeltaCount\n";
  private static final String TYPED =
      "# Caf\u00e9\r\n\r\n"
          + "  Interface\teth1  \r\n"
          + "--output=\"a.ipfix\" ; here\r\n"
          + "OUTPUT: udp://127.0.0.1:9?mtu=1400\r\n"
          + "Idle Timeout\u00a0=  10 S  # short\r\n"
          + "plain\r\n"
          + "fields = ipTTL,octetDeltaCount";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"UTF-8, false", "UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false"})
  void readsAFileAsPeopleSaveItLikeACleanOne(String charset, boolean marked) throws Exception {
    String clean = check(CLEAN.getBytes(UTF_8)).out();
    assertThat(clean)
        .contains(
            "interface = eth1\n",
            "idle-timeout = 10s\n",
            "plain = true\n",
            "active-timeout = 5m\n",
            "# spool =\n");
    assertThat(check(((marked ? "\ufeff" : "") + TYPED).getBytes(charset)).out()).isEqualTo(clean);
  }

  @Test
  void printsSettingsThatReadBackTheSameAndTouchesNothing() throws Exception {
    Path out = folder.resolve("my # file.ipfix");
    String first =
        Cli.succeed(
                "export",
                "-r",
                "absent.pcap",
                "-o",
                out,
                "--max-rate",
                "8Mbit",
                "--flush",
                "1.5ms",
                "--stats",
                folder.resolve("stats"),
                "--check")
            .out();
    assertThat(check(first.getBytes(UTF_8)).out()).isEqualTo(first);
    assertThat(List.of(out, folder.resolve("stats"))).noneMatch(Files::exists);
  }

  @Test
  void letsTheCommandLineOverrideTheFile() throws Exception {
    assertThat(
            check(CLEAN.getBytes(UTF_8), "-o", "b.ipfix", "--plain=false", "--idle-timeout", "1m")
                .out())
        .contains(
            "output = b.ipfix\n", "plain = false\n", "idle-timeout = 1m\n", "interface = eth1\n")
        .doesNotContain("a.ipfix");
  }

  @Test
  void runsARelayFromItsFile() throws Exception {
    Path in = folder.resolve("in.ipfix");
    Cli.succeed(
        "export",
        "--config",
        Files.writeString(
            folder.resolve("a.conf"), "output = " + in + "\nread = " + Traces.sample()));
    Cli.succeed(
        "relay",
        "--config",
        Files.writeString(
            folder.resolve("b.conf"),
            "allow = ::1\nsource = " + in + "\nplain = on\noutput = " + folder.resolve("out")));
    assertThat(Cli.succeed("inspect", folder.resolve("out")).out()).contains("not folded");
    assertThat(Cli.flows("collect", folder.resolve("out")))
        .isEqualTo(Cli.flows("export", "-r", Traces.sample()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "idle-timout = 5s | 'idle-timout' is not a setting of export; did you mean idle-timeout?",
        "idle-timeout = soon | 'soon' is not a duration",
        "plain = perhaps | write yes or no",
        "output = | has no value",
        "[probe] | is not a setting"
      })
  void namesTheLineOfAMistake(String line, String expected) throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("probe.conf"), "# first\ninterface = eth1\n" + line + "\n");
    Cli result = Cli.run("export", "--config", file, "--check");
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).hasLineCount(1).contains(file + ", line 3: ", expected);
  }

  @Test
  void servesMetricsOfARelay() throws Exception {
    try (Program relay =
        Program.flowfold(
            "relay",
            "tcp://127.0.0.1:0",
            "--metrics",
            0,
            "--flush",
            "50ms",
            "-o",
            folder.resolve("a \"b\".ipfix"))) {
      Cli.succeed("export", "-r", Traces.sample(), "-o", relay.address());
      String url = relay.err().replaceAll("(?s).*Metrics at (\\S+).*", "$1");
      int flows = Cli.flows("export", "-r", Traces.sample()).size();
      Program.until(
          "they show",
          () ->
              Program.output("curl", "-sf", "--noproxy", "*", url)
                  .contains("flowfold_collector_records_total " + flows));
      assertThat(
              Program.output(
                  "bash",
                  "-c",
                  "curl -sf --noproxy '*' $0 | \"$1\" check metrics 2>&1",
                  url,
                  Needs.command("promtool")))
          .isEmpty();
    }
  }

  private Cli check(byte[] file, Object... more) throws IOException {
    return Cli.succeed(
        "export",
        "--config",
        Files.write(folder.resolve("probe.conf"), file),
        "--check",
        Arrays.asList(more));
  }
}
