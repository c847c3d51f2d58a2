package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Json;
import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** SCTP on a real kernel, which is booted once for all the scenarios. */
class SctpTest {
  private static final int PACKETS = 40_000;

  @TempDir static Path folder;

  private static List<String> sent;

  @BeforeAll
  static void runTheGuest() throws Exception {
    List.of("linux.uml", "softflowd", "tc", "modprobe").forEach(Needs::command);
    Path trace = Traces.conversations(folder.resolve("trace.pcap"), PACKETS);
    Files.copy(Path.of(Traces.sample()), folder.resolve("web.pcap"));
    sent = Cli.flows("export", "-r", trace, "--records", "owd");
    Program.output(
        Needs.root().resolve("scripts/with-sctp").toString(),
        folder,
        Needs.root().resolve("probe/app/src/test/sh/sctp-guest"),
        Program.flowfoldCommand());
  }

  @Test
  void deliversEverythingWhenNothingIsTimed() throws Exception {
    assertThat(log("reliable")).contains("exporter's status 0").doesNotContain("warning");
    assertThat(Cli.flows("collect", folder.resolve("reliable.ipfix")).equals(sent)).isTrue();
    assertThat(Json.number(folder.resolve("reliable.in.json"), "collector.withdrawals"))
        .isPositive();
  }

  @Test
  void abandonsTimedRecordsUnderLossButNeverADefinition() throws Exception {
    assertThat(log("timed")).contains("exporter's status 0");
    List<String> received = Cli.flows("collect", folder.resolve("timed.ipfix"));
    assertThat(received.size()).as(log("timed")).isBetween(100, PACKETS - 1);
    assertThat(new HashSet<>(sent).containsAll(received)).isTrue();
    Path in = folder.resolve("timed.in.json");
    for (String counter : List.of("definitions", "withdrawals")) {
      assertThat(Json.number(in, "collector." + counter))
          .isPositive()
          .isEqualTo(Json.number(folder.resolve("timed.out.json"), "destinations.0." + counter));
    }
    for (String counter :
        List.of(
            "recordsWithUndefinedId",
            "recordsWithWithdrawnId",
            "setsWithoutTemplate",
            "malformedMessages")) {
      assertThat(Json.number(in, "collector." + counter)).as(counter).isZero();
    }
  }

  @Test
  void readsSoftflowd() {
    PeersTest.assertSameTotalsAsTheSample(
        Cli.succeed("collect", folder.resolve("softflowd.ipfix"), "--format", "json").json());
  }

  @Test
  void saysWhatToInstallWhereThereIsNoSctp() throws Exception {
    Cli result =
        Cli.run("export", "-r", Traces.sample(), "-o", "sctp://127.0.0.1:" + Program.freePort());
    boolean kernelHasIt = Files.exists(Path.of("/proc/net/sctp"));
    assertThat(result.status()).isOne();
    assertThat(result.err())
        .hasLineCount(1)
        .contains(kernelHasIt ? "sctp://127.0.0.1" : "'modprobe sctp'");
  }

  private static String log(String scenario) throws IOException {
    return Files.readString(folder.resolve(scenario + ".out"))
        + Files.readString(folder.resolve(scenario + ".log"));
  }
}
