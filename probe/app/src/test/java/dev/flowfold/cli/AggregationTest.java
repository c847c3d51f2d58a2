package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.FlowFile;
import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Json;
import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import dev.flowfold.testing.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AggregationTest {
  private static final String SERIES = "flowStartMilliseconds flowEndMilliseconds octetDeltaCount";

  @TempDir Path folder;

  @Test
  void combinesValuesByTheirSemanticsAcrossTemplates() throws IOException {
    Path in =
        file(
            Wire.message()
                .template(
                    256,
                    "packetDeltaCount:1",
                    "tcpControlBits:1",
                    "minimumTTL",
                    "maximumTTL",
                    "pathDelayMeanDeltaMicroseconds:1",
                    "ipTTL")
                .set(256, "01 02 40 40 64 07", "03 10 3c 41 14 08")
                .template(257, "octetDeltaCount:1", "packetDeltaCount:1")
                .set(257, "09 05"));
    assertThat(
            Cli.rows(
                "packetDeltaCount tcpControlBits minimumTTL maximumTTL"
                    + " pathDelayMeanDeltaMicroseconds ipTTL octetDeltaCount",
                "collect",
                in,
                "--aggregate",
                "none"))
        .containsExactly("9 18 60 65 40 null 9");
    assertThat(
            Cli.rows(
                "packetDeltaCount deltaFlowCount",
                "collect",
                in,
                "--aggregate",
                "packetDeltaCount"))
        .containsExactly("1 1", "3 1", "5 1");
  }

  @Test
  void readsEveryKindOfTime() throws IOException {
    // The Export Time is 22:13:20, and the device started 1000 s before it.
    Wire uptimes =
        Wire.message()
            .template(256, "flowStartSysUpTime", "flowEndSysUpTime", "octetDeltaCount:1")
            .set(256, "000003e8 00000bb8 01");
    Path in =
        file(
            Wire.message()
                .options(300, 1, "observationDomainId", "systemInitTimeMilliseconds")
                .set(300, "00000001 %016x".formatted(1_699_999_000_000L))
                .template(
                    257,
                    "flowStartDeltaMicroseconds",
                    "flowEndDeltaMicroseconds",
                    "octetDeltaCount:1")
                .set(257, "002dc6c0 000f4240 02")
                .template(258, "flowStartSeconds", "flowDurationMilliseconds", "octetDeltaCount:1")
                .set(258, "6553f100 000001f4 03"),
            uptimes.sequence(3));
    assertThat(Cli.rows(SERIES, "collect", in, "--aggregate", "octetDeltaCount"))
        .containsExactly(
            "22:13:17.000 22:13:19.000 2",
            "22:13:20.000 22:13:20.500 3",
            "21:56:41.000 21:56:43.000 1");
    assertThat(Cli.rows(SERIES, "collect", file(uptimes), "--aggregate", "none"))
        .containsExactly("22:13:18.000 22:13:20.000 1");
    assertThat(Cli.succeed("collect", file(uptimes), "--aggregate", "none").err())
        .contains("has not said when it started");
  }

  @Test
  void readsAnUptimeAlikeAfterFoldingWithASourceWhoseClockIsMonthsAhead() throws IOException {
    Path in =
        file(
            Wire.message()
                .options(300, 1, "observationDomainId", "systemInitTimeMilliseconds")
                .set(300, "00000001 %016x".formatted(1_699_999_000_000L))
                .template(256, "flowStartSysUpTime", "flowEndSysUpTime", "octetDeltaCount:1")
                .set(256, "000003e8 00000bb8 01"),
            Wire.message()
                .sequence(2)
                .time(1_720_000_000)
                .template(257, "octetDeltaCount:1")
                .set(257, "02"));
    Cli.succeed("relay", in, "-o", folder.resolve("folded"));
    assertThat(
            Cli.rows(SERIES, "collect", folder.resolve("folded"), "--aggregate", "octetDeltaCount"))
        .contains("21:56:41.000 21:56:43.000 1");
  }

  @Test
  void weightsFlowsThatCarryAProbabilityAndKeepsOtherRatesApart() throws IOException {
    Path in =
        file(
            Wire.message()
                .template(256, "octetDeltaCount:1", "samplingProbability")
                .set(256, "0a 3fd0000000000000", "07 3ff0000000000000"),
            Wire.message()
                .domain(2)
                .options(
                    300, 1, "selectorId:1", "samplingPacketInterval:1", "samplingPacketSpace:1")
                .set(300, "01 01 63")
                .template(256, "octetDeltaCount:1")
                .set(256, "05", "06"));
    assertThat(
            Cli.rows(
                "samplingInterval deltaFlowCount octetDeltaCount",
                "collect",
                in,
                "--aggregate",
                "none"))
        .containsExactly("null 5 47", "100 2 11");
  }

  @Test
  void keepsSampledInputApartAfterASelectorThatHoldsFlowsAndWhenAggregatedAgain() {
    Path all = folder.resolve("all");
    Path packets = folder.resolve("packets");
    Path flows = folder.resolve("flows");
    Path merged = folder.resolve("merged");
    Cli.succeed("export", "-r", Traces.sample(), "-o", all);
    Cli.succeed("export", "-r", Traces.sample(), "--select", "count:1/10", "-o", packets);
    assertThat(
            Cli.rows(
                "samplingInterval deltaFlowCount",
                "collect",
                all,
                packets,
                "--select-flows",
                "top:100k/1m",
                "--aggregate",
                "none"))
        .extracting(row -> row.split(" ")[0])
        .containsExactlyInAnyOrder("null", "10");

    Cli.succeed("relay", all, "--select-flows", "count:1/10", "-o", flows);
    Cli.succeed("relay", all, flows, "--aggregate", "none", "-o", merged);
    assertThat(Cli.rows("deltaFlowCount", "collect", merged, "--aggregate", "none"))
        .hasSize(2)
        .containsExactlyInAnyOrderElementsOf(
            Cli.rows("deltaFlowCount", "collect", all, flows, "--aggregate", "none"));
  }

  @Test
  void countsAFlowAsPresentOnceWhenShortIntervalsAreJoined() throws IOException {
    Path in = new FlowFile().add(0, 25_000, 1, 5).add(3000, 4000, 1, 6).write(folder.resolve("in"));
    Path seconds = folder.resolve("seconds");
    Cli.succeed("relay", in, "--aggregate", "none", "--interval", "1s", "-o", seconds);
    assertThat(
            Cli.rows(
                "originalFlowsPresent",
                "collect",
                seconds,
                "--aggregate",
                "none",
                "--interval",
                "10s"))
        .containsExactly("2", "1", "1");
  }

  @Test
  void countsDistinctValuesExactlyAndThenWithinTheStatedError() throws IOException {
    Path in = FlowFile.random(1, 20_000).write(folder.resolve("in"));
    List<Object> command =
        List.of(
            "collect",
            in,
            "--aggregate",
            "none",
            "--distinct",
            "sourceTransportPort,sourceIPv4Address/31");
    assertThat(
            Cli.rows(
                "distinctCountOfSourceTransportPort distinctCount",
                command,
                "--distinct-exact",
                "20000"))
        .containsExactly("20000 3");
    assertThat(Long.valueOf(Cli.rows("distinctCountOfSourceTransportPort", command).get(0)))
        .isBetween(19_268L, 20_732L);
    assertThat(Cli.succeed(command).err()).contains("estimates, with a standard error of 1.2%: 1");
  }

  @Test
  void letsElephantsPassAndRanksTalkers() throws IOException {
    Path in =
        new FlowFile()
            .add(0, 0, "10.0.0.1", 1, Frames.SERVER, 80, 1, 10)
            .add(0, 0, "10.0.1.1", 2, Frames.SERVER, 80, 1, 30)
            .add(0, 0, "10.0.0.2", 3, Frames.SERVER, 80, 1, 5000)
            .add(0, 0, "10.0.2.1", 4, Frames.SERVER, 80, 1, 1)
            .write(folder.resolve("in"));
    assertThat(
            Cli.rows(
                "sourceTransportPort octetDeltaCount",
                "collect",
                in,
                "--aggregate",
                "none",
                "--keep-flows",
                "octetDeltaCount>1k"))
        .containsExactly("3 5000", "null 41");
    assertThat(Cli.succeed("collect", in, "--aggregate", "sourceAddress/24/48", "--top", "2").out())
        .containsPattern("(?s)10.0.0.0/24 +2 +5010 .*10.0.1.0/24 +1 +30 ")
        .doesNotContain("10.0.2.0");
  }

  @Test
  void losesNothingAtTheLimitOnKeys() throws IOException {
    Path in = FlowFile.random(3, 500).write(folder.resolve("in"));
    Cli result =
        Cli.succeed(
            "collect",
            in,
            "--format",
            "json",
            "--aggregate",
            "sourceTransportPort",
            "--interval",
            "5m",
            "--max-keys",
            "50");
    assertThat(Json.sum(result.json(), "octetDeltaCount"))
        .isEqualTo(
            Json.sum(Cli.succeed("collect", in, "--format", "json").json(), "octetDeltaCount"));
    assertThat(result.err()).contains("went out early");
  }

  @Test
  void closesLiveIntervalsAfterTheLatenessAndStillCountsLateFlows() throws Exception {
    try (Program collector =
        Program.flowfold(
            "collect",
            "tcp://127.0.0.1:0",
            "--aggregate",
            "none",
            "--interval",
            "1m",
            "--lateness",
            "500ms",
            "--format",
            "json")) {
      Cli.succeed(
          "relay",
          new FlowFile()
              .add(0, 0, 1, 5)
              .add(9, 9, 1, 6)
              .add(70_000, 70_000, 1, 7)
              .write(folder.resolve("in")),
          "-o",
          collector.address());
      collector.awaitText("\"octetDeltaCount\":11");
      Cli.succeed(
          "relay",
          new FlowFile().add(1, 1, 1, 100).write(folder.resolve("in")),
          "-o",
          collector.address());
      collector.awaitText("\"octetDeltaCount\":100");
      assertThat(collector.terminate()).isZero();
      assertThat(Json.lines(collector.out()))
          .extracting(record -> record.get("octetDeltaCount"))
          .containsExactly(11L, 100L, 7L);
      assertThat(collector.err())
          .contains("came late, and are in further records for their intervals: 1");
    }
  }

  @Test
  void equalsNfdumpOnRealTraffic() throws Exception {
    List<Path> captures = Needs.sharedFiles("captures", "mixed-.*");
    int port = Program.freePort();
    Path flows = folder.resolve("flows.ipfix");
    Path files = Files.createDirectory(folder.resolve("files"));
    try (Program nfcapd = Program.start("nfcapd", "-b", "127.0.0.1", "-p", port, "-w", files)) {
      PeersTest.awaitDrained(port);
      Cli.succeed(
          "export",
          "-r",
          captures,
          "-o",
          flows,
          "-o",
          "udp://127.0.0.1:" + port + "?plain&max-rate=4Mbit");
      PeersTest.awaitDrained(port);
      nfcapd.terminate();
    }
    Map<String, String> keys =
        Map.of(
            "srcip",
            "sourceAddress",
            "proto",
            "protocolIdentifier",
            "srcip,dstip",
            "sourceAddress,destinationAddress");
    for (String key : keys.keySet()) {
      String format = key.replace("srcip", "%sa").replace("dstip", "%da").replace("proto", "%pr");
      assertThat(
              Cli.succeed("collect", flows, "--aggregate", keys.get(key), "--format", "json")
                  .json()
                  .stream()
                  .map(
                      record ->
                          Stream.of(
                                  "sourceIPv4Address",
                                  "sourceIPv6Address",
                                  "destinationIPv4Address",
                                  "destinationIPv6Address",
                                  "protocolIdentifier",
                                  "packetDeltaCount",
                                  "octetDeltaCount",
                                  "deltaFlowCount")
                              .filter(record::containsKey)
                              .map(name -> record.get(name).toString())
                              .collect(Collectors.joining(",")))
                  .sorted()
                  .toList())
          .isEqualTo(
              Program.output(
                      "nfdump",
                      "-R",
                      files,
                      "-q",
                      "-N",
                      "-6",
                      "-A",
                      key,
                      "-o",
                      "fmt:" + format + ",%pkt,%byt,%fl")
                  .replace(" ", "")
                  .lines()
                  .sorted()
                  .toList());
    }
  }

  @Test
  void keepsTheTotalsOfEveryPublicStream() throws Exception {
    for (Path stream : Needs.sharedFiles("ipfix", ".*\\.ipfix")) {
      Path out = folder.resolve("out");
      String stats =
          Cli.succeed(
                  "relay",
                  stream,
                  "--aggregate",
                  "sourceAddress/24/48,destinationTransportPort",
                  "--interval",
                  "10s",
                  "--distribute",
                  "proportional",
                  "-o",
                  out,
                  "--stats",
                  "-")
              .out();
      Program.audit("check", out);
      assertThat(Json.number(stats, "aggregator.heldFlows")).isZero();
      List<Map<String, Object>> merged = Cli.succeed("collect", out, "--format", "json").json();
      if (Json.sum(Cli.succeed("collect", stream, "--format", "json").json(), "octetDeltaCount")
          > 0) {
        assertThat(Json.sum(merged, "octetDeltaCount"))
            .as("%s", stream)
            .isEqualTo(
                Json.sum(
                    Cli.succeed("collect", stream, "--format", "json").json(), "octetDeltaCount"));
      }
    }
  }

  private Path file(Wire... messages) throws IOException {
    return Files.write(
        folder.resolve("in"),
        Wire.join(Arrays.stream(messages).map(Wire::bytes).toArray(byte[][]::new)));
  }
}
