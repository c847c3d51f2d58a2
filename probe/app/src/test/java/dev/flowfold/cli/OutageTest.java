package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.collector.SessionRules;
import dev.flowfold.testing.Collected;
import dev.flowfold.testing.Json;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Receiver;
import dev.flowfold.testing.Traces;
import dev.flowfold.testing.WireView;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A live source whose collector is away. */
class OutageTest {
  private static final int PACKETS = 100_000;

  @TempDir Path folder;

  @Test
  void spoolsAcrossARestartAndSendsEverythingInOrder() throws Exception {
    int port = Program.freePort();
    List<Object> relay =
        List.of(
            "relay",
            "tcp://127.0.0.1:0",
            "--queue",
            "200kB",
            "--spool",
            folder.resolve("spool"),
            "--retry",
            "50ms",
            "--plain",
            "-o",
            "tcp://127.0.0.1:" + port);
    try (Program first = Program.flowfold(relay)) {
      feed(first);
      assertThat(Cli.run(relay).complaint()).contains("another flowfold is using it");
      assertThat(first.terminate()).isZero();
      assertThat(first.err())
          .contains("trying again every 50ms", "octets left in the spool")
          .doesNotContain("dropped");
    }
    List<Long> times;
    try (ServerSocket collector = TcpTest.listen(port);
        Program second = Program.flowfold(relay)) {
      second.address();
      times =
          receive(collector, second).rows.stream()
              .filter(row -> row.has("digestHashValue"))
              .map(row -> row.get("observationTimeNanoseconds"))
              .toList();
    }
    assertThat(times.size()).isEqualTo(PACKETS);
    assertThat(times.equals(times.stream().sorted().distinct().toList()))
        .as("in order, and once each")
        .isTrue();
    try (Stream<Path> left = Files.walk(folder.resolve("spool"))) {
      assertThat(left).noneMatch(file -> file.toString().endsWith(".ipfix"));
    }
  }

  @Test
  void dropsOnlyWhenQueueAndSpoolAreFullAndReportsWhatItDropped() throws Exception {
    int port = Program.freePort();
    try (Program relay =
        Program.flowfold(
            "relay",
            "tcp://127.0.0.1:0",
            "--queue",
            "500kB",
            "--spool",
            folder.resolve("spool"),
            "--spool-size",
            "1MB",
            "--retry",
            "50ms",
            "-o",
            "tcp://127.0.0.1:" + port)) {
      feed(relay);
      relay.awaitText("records are being dropped");
      Collected records;
      try (ServerSocket collector = TcpTest.listen(port)) {
        records = receive(collector, relay);
      }
      long delivered = records.rows.stream().filter(row -> row.has("digestHashValue")).count();
      Collected.Row report =
          records.rows.stream()
              .filter(row -> row.has("notSentFlowTotalCount"))
              .reduce((a, b) -> b)
              .orElseThrow();
      assertThat(delivered).isGreaterThan(1_200_000 / 38);
      assertThat(report.get("notSentFlowTotalCount"))
          .isPositive()
          .isEqualTo(PACKETS - delivered)
          .isEqualTo(report.get("notSentPacketTotalCount"));
      assertThat(report.get("notSentOctetTotalCount")).isEqualTo(32 * (PACKETS - delivered));
    }
  }

  @Test
  void stopsOnSigtermAlthoughItsCollectorReadsNothing() throws Exception {
    Path trace = Traces.conversations(folder.resolve("trace.pcap"), 4 * PACKETS);
    Path stats = folder.resolve("stats");
    try (ServerSocket stalled = TcpTest.listen(0);
        Program export =
            Program.flowfold(
                "export",
                "-r",
                trace,
                "--records",
                "owd",
                "--stats",
                stats,
                "-o",
                "tcp://127.0.0.1:" + stalled.getLocalPort());
        Socket connection = stalled.accept()) {
      Program.until("it is sending", () -> connection.getInputStream().available() > 0);
      assertThat(export.terminate()).as(export.err()).isZero();
    }
    assertThat(Json.number(stats, "destinations.0.droppedRecords"))
        .isPositive()
        .isEqualTo(
            Json.number(stats, "meter.records") - Json.number(stats, "destinations.0.records"));
  }

  private void feed(Program relay) throws Exception {
    Cli.succeed(
        "export",
        "-r",
        Traces.conversations(folder.resolve("trace.pcap"), PACKETS),
        "--records",
        "owd",
        "--plain",
        "-o",
        relay.address());
  }

  private static Collected receive(ServerSocket collector, Program relay) throws Exception {
    byte[] stream;
    try (Socket connection = collector.accept()) {
      relay.process.toHandle().destroy();
      stream = connection.getInputStream().readAllBytes();
    }
    assertThat(relay.await()).isZero();
    return new Receiver(new SessionRules.Reliable()).take(WireView.messagesOf(stream)).records;
  }
}
