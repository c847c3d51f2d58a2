package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.FlowFile;
import dev.flowfold.testing.Json;
import dev.flowfold.testing.Needs;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DistributionTest {
  private static final String SERIES = "flowStartMilliseconds flowEndMilliseconds octetDeltaCount";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "start, 1200 0 0",
    "end, 0 0 1200",
    "mid, 0 1200 0",
    "uniform, 400 400 400",
    "proportional, 150 600 450",
    "simulated, 453 437 310"
  })
  void sharesAFlowOutByTheMethod(String method, String octets) throws IOException {
    // Simulated: of twelve small packets one is at each end, and ten go by the square root of 1/8
    // and 5/8.
    Path in = new FlowFile().add(45_000, 165_000, 12, 1200).write(folder.resolve("in"));
    assertThat(
            String.join(
                " ",
                Cli.rows(
                    "octetDeltaCount",
                    "collect",
                    in,
                    "--aggregate",
                    "none",
                    "--interval",
                    "1m",
                    "--distribute",
                    method)))
        .isEqualTo(octets);
  }

  @ParameterizedTest
  @ValueSource(strings = {"start", "end", "mid", "uniform", "proportional", "simulated"})
  void totalsSurviveEveryMethod(String method) throws IOException {
    for (int seed = 1; seed <= 5; seed++) {
      Path in =
          FlowFile.random(seed, 300)
              .add(0, 200_000, 7, Long.MAX_VALUE / 3)
              .write(folder.resolve("in"));
      List<Map<String, Object>> flows = Cli.succeed("collect", in, "--format", "json").json();
      List<Map<String, Object>> merged =
          Cli.succeed(
                  "collect",
                  in,
                  "--format",
                  "json",
                  "--aggregate",
                  "sourceIPv4Address",
                  "--interval",
                  7 * seed + "s",
                  "--distribute",
                  method)
              .json();
      assertThat(Json.sum(merged, "octetDeltaCount")).isEqualTo(Json.sum(flows, "octetDeltaCount"));
      assertThat(Json.sum(merged, "packetDeltaCount"))
          .isEqualTo(Json.sum(flows, "packetDeltaCount"));
      assertThat(
              Stream.of("deltaFlowCount", "originalFlowsInitiated", "originalFlowsCompleted")
                  .map(name -> Json.sum(merged, name)))
          .containsOnly(301L);
      assertThat(
              merged.stream()
                  .map(
                      record ->
                          record.get("sourceIPv4Address")
                              + " "
                              + record.get("flowStartMilliseconds")))
          .doesNotHaveDuplicates();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"start", "end"})
  void shortIntervalsAndThenLongOnesEqualLongOnes(String method) throws IOException {
    String fields =
        "sourceIPv4Address packetDeltaCount deltaFlowCount originalFlowsInitiated"
            + " originalFlowsCompleted "
            + SERIES;
    List<String> options = List.of("--aggregate", "sourceIPv4Address", "--distribute", method);
    for (int seed = 1; seed <= 8; seed++) {
      Path in = FlowFile.random(seed, 200).write(folder.resolve("in"));
      Cli.succeed("relay", in, options, "--interval", "1m", "-o", folder.resolve("minutes"));
      assertThat(
              Cli.rows(fields, "collect", folder.resolve("minutes"), options, "--interval", "5m"))
          .containsExactlyInAnyOrderElementsOf(
              Cli.rows(fields, "collect", in, options, "--interval", "5m"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"flows", "biflows"})
  void directCountsEachPacketWhereItWasAndEachFlowOnce(String kind) {
    List<String> export =
        List.of("export", "-r", Needs.root().resolve("samples/near.pcap").toString());
    List<String> options =
        List.of(
            "--aggregate",
            "protocolIdentifier",
            "--interval",
            "2s",
            "--distribute",
            "direct",
            "--format",
            "json");
    Map<String, Long> expected = new HashMap<>();
    Cli.succeed(export, "--records", "owd", "--format", "json")
        .json()
        .forEach(
            packet ->
                expected.merge(
                    packet.get("protocolIdentifier")
                        + " "
                        + Instant.parse(packet.get("observationTimeNanoseconds") + "Z")
                                .getEpochSecond()
                            / 2,
                    (Long) packet.get("ipTotalLength"),
                    Long::sum));
    List<Map<String, Object>> merged = Cli.succeed(export, "--records", kind, options).json();
    assertThat(
            merged.stream()
                .collect(
                    Collectors.toMap(
                        record ->
                            record.get("protocolIdentifier")
                                + " "
                                + Instant.parse(record.get("flowStartMilliseconds") + "Z")
                                        .getEpochSecond()
                                    / 2,
                        record ->
                            (Long) record.get("octetDeltaCount")
                                + (Long) record.getOrDefault("reverseOctetDeltaCount", 0L))))
        .isEqualTo(expected);
    assertThat(
            Stream.of("deltaFlowCount", "originalFlowsInitiated", "originalFlowsCompleted")
                .map(name -> Json.sum(merged, name)))
        .containsOnly((long) Cli.flows(export, "--records", kind).size());
  }

  @Test
  void directRefusesFlowsWhosePacketsAreGone() throws IOException {
    assertThat(
            Cli.run(
                    "collect",
                    FlowFile.random(1, 1).write(folder.resolve("in")),
                    "--aggregate",
                    "none",
                    "--interval",
                    "1m",
                    "--distribute",
                    "direct")
                .complaint())
        .contains("needs the packets");
  }

  @Test
  void cutsTimeByTheCalendarOrAtGivenBoundaries() throws IOException {
    // Summer time ended in Paris on 29 October 2023, sixteen days earlier.
    long earlier = -16 * 86_400_000L;
    Path in =
        new FlowFile().add(earlier, earlier, 1, 5).add(0, 0, 1, 7).write(folder.resolve("in"));
    List<Object> command =
        List.of("collect", in, "--aggregate", "none", "--time-zone", "Europe/Paris", "--interval");
    assertThat(Cli.rows(SERIES, command, "day"))
        .containsExactly("2023-10-28T22:00 2023-10-29T23:00 5", "2023-11-13T23:00 23:00 7");
    assertThat(Cli.rows(SERIES, command, "month"))
        .containsExactly(
            "2023-09-30T22:00 2023-10-31T23:00 5", "2023-10-31T23:00 2023-11-30T23:00 7");
    assertThat(Cli.rows(SERIES, command, "8:00,18:00")).endsWith("07:00 17:00 7");
    assertThat(Cli.rows(SERIES, command, "2023-11-01,2023-11-14T12:00Z"))
        .containsExactly("1970-01-01T00:00 2023-10-31T23:00 5", "2023-10-31T23:00 12:00 7");
  }

  @Test
  void reportsEmptyIntervalsIfAsked() throws IOException {
    Path in =
        new FlowFile().add(0, 0, 1, 5).add(180_000, 180_000, 1, 7).write(folder.resolve("in"));
    assertThat(
            Cli.rows(
                SERIES,
                "collect",
                in,
                "--aggregate",
                "sourceAddress",
                "--interval",
                "1m",
                "--empty-intervals"))
        .containsExactly("09:00 09:01 5", "09:01 09:02 0", "09:02 09:03 0", "09:03 09:04 7");
  }

  @Test
  void joinsThePiecesThatTimeoutsMade() {
    String fields =
        "sourceIPv4Address sourceTransportPort destinationTransportPort tcpControlBits"
            + " packetDeltaCount "
            + SERIES;
    List<String> export =
        List.of("export", "-r", Needs.root().resolve("samples/near.pcap").toString());
    assertThat(
            Cli.rows(
                fields,
                export,
                "--active-timeout",
                "1s",
                "--aggregate",
                "sourceAddress,destinationAddress,sourceTransportPort,destinationTransportPort",
                "--interval",
                "none"))
        .containsExactlyInAnyOrderElementsOf(Cli.rows(fields, export));
  }
}
