package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Json;
import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Unmodified collectors and exporters. */
class PeersTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nfcapdShowsTheRightPacketsOctetsAndTimes(boolean throughRelay) throws Exception {
    int port = Program.freePort();
    try (Program nfcapd = Program.start("nfcapd", "-b", "127.0.0.1", "-p", port, "-w", folder)) {
      awaitDrained(port);
      send(port, throughRelay);
      nfcapd.terminate();
    }
    String listing =
        Program.output(
            "env",
            "TZ=UTC",
            Needs.command("nfdump"),
            "-R",
            folder,
            "-q",
            "-N",
            "-6",
            "-o",
            "fmt:%sa,%sp,%pkt,%byt,%ts,%te");
    assertThat(
            listing.lines().map(line -> line.replaceAll("(?<=\\d) (?=\\d)", "T").replace(" ", "")))
        .containsExactlyInAnyOrderElementsOf(expected());
  }

  @ParameterizedTest
  @CsvSource({
    "count:1/100, 100",
    "random:5/100, 20",
    "probability:0.02, 50",
    "hash:1/16, 16",
    "time:1ms/8ms, 8",
    "count:1/4 hash:1/8, 32",
    "count:2/5, 2.5"
  })
  void nfcapdScalesByTheSamplingRate(String selectors, double rate) throws Exception {
    int port = Program.freePort();
    Path trace = Traces.conversations(folder.resolve("trace.pcap"), 4000);
    Path files = Files.createDirectory(folder.resolve("files"));
    List<String> export = new ArrayList<>(List.of("export", "-r", trace.toString(), "--seed", "1"));
    Stream.of(selectors.split(" "))
        .forEach(selector -> Collections.addAll(export, "--select", selector));
    try (Program nfcapd = Program.start("nfcapd", "-b", "127.0.0.1", "-p", port, "-w", files)) {
      awaitDrained(port);
      Cli.succeed(export, "--plain", "-o", "udp://127.0.0.1:" + port);
      awaitDrained(port);
      nfcapd.terminate();
    }
    assertThat(
            Program.output("nfdump", "-R", files, "-q", "-N", "-o", "fmt:%byt")
                .lines()
                .map(line -> Long.valueOf(line.strip())))
        .containsExactlyInAnyOrderElementsOf(
            Cli.succeed(export, "--format", "json").json().stream()
                .map(flow -> (long) (rate * (Long) flow.get("octetDeltaCount")))
                .toList());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nfacctdShowsTheRightPacketsOctetsAndTimes(boolean throughRelay) throws Exception {
    int port = Program.freePort();
    Path csv = folder.resolve("flows.csv");
    Path configuration =
        Files.writeString(
            folder.resolve("nfacctd.conf"),
            """
            nfacctd_ip: 127.0.0.1
            nfacctd_port: %d
            plugins: print
            aggregate: src_host, dst_host, src_port, dst_port, timestamp_start, timestamp_end
            timestamps_utc: true
            print_output: csv
            print_output_file: %s
            print_output_file_append: true
            print_refresh_time: 1
            """
                .formatted(port, csv));
    List<String> expected = expected();
    try (Program nfacctd = Program.start("nfacctd", "-f", configuration)) {
      nfacctd.awaitText("Purging cache");
      send(port, throughRelay);
      Program.until(
          "all flows are printed",
          () -> Files.exists(csv) && Files.readAllLines(csv).size() > expected.size());
    }
    List<String> lines = Files.readAllLines(csv);
    List<String> heading = List.of(lines.get(0).split(","));
    Stream<String> flows =
        lines.stream()
            .skip(1)
            .map(line -> line.replace(' ', 'T').replaceAll("(\\.\\d{3})\\d{3}", "$1").split(","))
            .map(
                cells ->
                    Stream.of(
                            "SRC_IP",
                            "SRC_PORT",
                            "PACKETS",
                            "BYTES",
                            "TIMESTAMP_START",
                            "TIMESTAMP_END")
                        .map(name -> cells[heading.indexOf(name)])
                        .collect(Collectors.joining(",")));
    assertThat(flows).containsExactlyInAnyOrderElementsOf(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"udp", "tcp"})
  void readsSoftflowd(String transport) throws Exception {
    try (Program collector =
        Program.flowfold("collect", transport + "://127.0.0.1:0", "--format", "json")) {
      Program.output(
          "softflowd",
          "-d",
          "-r",
          Traces.sample(),
          "-v",
          10,
          "-P",
          transport,
          "-n",
          "127.0.0.1:" + collector.port(),
          "-c",
          "none",
          "-p",
          folder.resolve("pid"));
      assertThat(collector.terminate()).isZero();
      assertSameTotalsAsTheSample(Json.lines(collector.out()));
    }
  }

  static void assertSameTotalsAsTheSample(List<Map<String, Object>> theirs) {
    List<Map<String, Object>> ours =
        Cli.succeed("export", "-r", Traces.sample(), "--format", "json").json();
    assertThat(Json.sum(theirs, "packetDeltaCount")).isEqualTo(Json.sum(ours, "packetDeltaCount"));
    assertThat(Json.sum(theirs, "octetDeltaCount")).isEqualTo(Json.sum(ours, "octetDeltaCount"));
  }

  private static void send(int port, boolean throughRelay) throws Exception {
    String collector = "udp://127.0.0.1:" + port;
    if (throughRelay) {
      try (Program relay =
          Program.flowfold("relay", "tcp://127.0.0.1:0", "--plain", "-o", collector)) {
        Cli.succeed("export", "-r", Traces.sample(), "-o", relay.address());
        assertThat(relay.terminate()).isZero();
      }
    } else {
      Cli.succeed("export", "-r", Traces.sample(), "--plain", "-o", collector);
    }
    awaitDrained(port);
  }

  /** Waits until something listens on the port, and has read all that was sent to it. */
  static void awaitDrained(int port) throws Exception {
    Pattern idle = Pattern.compile(":%04X \\S+ 07 0{8}:0{8} ".formatted(port));
    Program.until(
        "the collector is idle",
        () -> idle.matcher(Files.readString(Path.of("/proc/net/udp"))).find());
  }

  private static List<String> expected() {
    return Cli.succeed("export", "-r", Traces.sample(), "--format", "json").json().stream()
        .map(
            flow ->
                Stream.of(
                        "sourceIPv4Address",
                        "sourceIPv6Address",
                        "sourceTransportPort",
                        "packetDeltaCount",
                        "octetDeltaCount",
                        "flowStartMilliseconds",
                        "flowEndMilliseconds")
                    .filter(flow::containsKey)
                    .map(name -> flow.get(name).toString())
                    .collect(Collectors.joining(",")))
        .toList();
  }
}
