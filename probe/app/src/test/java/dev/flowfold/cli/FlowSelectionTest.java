package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.flowfold.testing.FlowFile;
import dev.flowfold.testing.Json;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FlowSelectionTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--when-full discard-new",
        "--when-full discard-smallest:packets=20",
        "--when-full discard-idlest:octets=500,idle=1ms",
        "--admit sample-and-hold:1k",
        "--admit multistage:500,counters=64",
        "--admit frequent:10",
        "--admit lossy:2%,error=1%",
        "--admit frequent:10 --records biflows",
        "--select-flows match:packetDeltaCount>=10",
        "--select-flows hash:1/4 --select-flows count:1/3",
        "--select-flows time:10ms/30ms",
        "--select-flows random:2/7",
        "--select-flows probability:0.3",
        "--select-flows smart:1k",
        "--select-flows top:5/200ms",
        "--select-flows budget:20/200ms,defer",
        "--select-flows budget:1kB/1s",
        "--select-flows if-cache:50%:count:1/2",
        "--select-flows count:1/2 --aggregate sourceAddress --interval 1s --distribute uniform"
            + " --select-flows top:3/1s",
        "--when-full discard-smallest --aggregate none --interval 300ms --distribute direct"
      })
  void theBooksBalanceWheneverTheyAreReported(String policy) throws IOException {
    for (int seed = 1; seed <= 3; seed++) {
      int packets = 30_000 + seed;
      Path out = folder.resolve("out");
      Cli.succeed(
          "export",
          "-r",
          Traces.conversations(folder.resolve("in.pcap"), packets),
          List.of(policy.split(" ")),
          "--max-flows",
          12 * seed,
          "--idle-timeout",
          "20ms",
          "--seed",
          seed,
          "--report-interval",
          "1s",
          "-o",
          out);
      long[] exported = new long[2];
      List<Map<String, Object>> books = new ArrayList<>();
      for (Map<String, Object> record : Cli.succeed("collect", out, "--format", "json").json()) {
        List<Map<String, Object>> one = List.of(record);
        exported[0] += Json.sum(one, "packetDeltaCount") + Json.sum(one, "reversePacketDeltaCount");
        exported[1] += Json.sum(one, "octetDeltaCount") + Json.sum(one, "reverseOctetDeltaCount");
        for (int i = 0; i < 2 && record.containsKey("observedPacketTotalCount"); i++) {
          String unit = i == 0 ? "Packet" : "Octet";
          assertThat(
                  exported[i]
                      + Stream.of(
                              "cached%sCount",
                              "deferred%sCount", "ignored%sTotalCount", "notSent%sTotalCount")
                          .mapToLong(name -> Json.sum(one, name.formatted(unit)))
                          .sum())
              .isEqualTo(record.get("observed" + unit + "TotalCount"));
          books.add(record);
        }
      }
      assertThat(books)
          .last()
          .satisfies(
              last ->
                  assertThat(last)
                      .containsAllEntriesOf(
                          Map.of(
                              "observedPacketTotalCount",
                              (long) packets,
                              "observedOctetTotalCount",
                              32L * packets,
                              "cachedFlowCount",
                              0L,
                              "cachedPacketCount",
                              0L,
                              "deferredFlowCount",
                              0L,
                              "deferredPacketCount",
                              0L)));
      assertThat(exported[0]).isBetween(1L, policy.contains("defer") ? packets : packets - 1L);
    }
  }

  @Test
  void smartSamplingIsUnbiasedAndLeavesCountersTrue() throws IOException {
    Path in = FlowFile.random(1, 500).write(folder.resolve("in"));
    List<Map<String, Object>> flows = Cli.succeed("collect", in, "--format", "json").json();
    double threshold = 50_000;
    double variance =
        flows.stream()
            .mapToDouble(flow -> (Long) flow.get("octetDeltaCount"))
            .map(size -> size * Math.max(0, threshold - size))
            .sum();
    int seeds = 150;
    double estimates = 0;
    for (int seed = 0; seed < seeds; seed++) {
      for (Map<String, Object> flow :
          Cli.succeed(
                  "collect",
                  in,
                  "--select-flows",
                  "smart:50000",
                  "--seed",
                  seed,
                  "--format",
                  "json")
              .json()) {
        double probability = ((Number) flow.remove("samplingProbability")).doubleValue();
        assertThat(flow).isEqualTo(flows.get(((Long) flow.get("sourceTransportPort")).intValue()));
        assertThat(probability)
            .isEqualTo(Math.min(1, (Long) flow.get("octetDeltaCount") / threshold));
        estimates += (Long) flow.get("octetDeltaCount") / probability;
      }
    }
    assertThat(estimates / seeds)
        .isCloseTo(
            (double) Json.sum(flows, "octetDeltaCount"), within(3.5 * Math.sqrt(variance / seeds)));
  }

  @Test
  void aBudgetKeepsTheLargestAndDropsOrDefersTheRest() throws IOException {
    Path in =
        new FlowFile()
            .add(0, 1, 1, 10)
            .add(0, 2, 9, 30)
            .add(0, 60_000, 1, 5)
            .add(0, 3, 5, 20)
            .add(0, 4, 1, 40)
            .write(folder.resolve("in"));
    assertThat(Cli.rows("octetDeltaCount", "collect", in, "--select-flows", "top:2/1m"))
        .containsExactly("40", "30", "5");
    assertThat(Cli.rows("octetDeltaCount", "collect", in, "--select-flows", "top:2/1m,by=packets"))
        .containsExactly("30", "20", "5");
    // A record has 44 octets.
    assertThat(Cli.rows("octetDeltaCount", "collect", in, "--select-flows", "budget:140B/1m"))
        .containsExactly("40", "30", "20", "5");
    assertThat(Cli.rows("octetDeltaCount", "collect", in, "--select-flows", "budget:1/1m,defer"))
        .containsExactly("40", "30", "20", "10", "5");
  }

  @Test
  void stagesActInTheOrderGivenAlsoFromAConfigurationFile() throws IOException {
    Path in = new FlowFile().add(0, 0, 1, 10).add(0, 0, 1, 30).write(folder.resolve("in"));
    List<String> select = List.of("--select-flows", "match:octetDeltaCount>20");
    assertThat(Cli.rows("octetDeltaCount", "collect", in, select, "--aggregate", "none"))
        .containsExactly("30");
    assertThat(Cli.rows("octetDeltaCount", "collect", in, "--aggregate", "none", select))
        .containsExactly("40");
    Path saved =
        Files.write(
            folder.resolve("saved.conf"),
            Cli.succeed("collect", in, "--aggregate", "none", select, "--check").bytes());
    assertThat(Cli.rows("octetDeltaCount", "collect", "--config", saved)).containsExactly("40");
  }

  @Test
  void aDestinationsOwnSelectorReplacesTheFlagsAndHasItsOwnBooks() throws IOException {
    Path in = new FlowFile().add(0, 0, 1, 10).add(0, 0, 2, 30).write(folder.resolve("in"));
    Cli.succeed(
        "relay",
        in,
        "--select-flows",
        "match:octetDeltaCount>20",
        "-o",
        folder.resolve("large"),
        "-o",
        folder.resolve("odd") + "?select-flows=match:packetDeltaCount&1&plain");
    assertThat(Cli.rows("octetDeltaCount", "collect", folder.resolve("large")))
        .containsExactly("30");
    assertThat(Cli.rows("octetDeltaCount", "collect", folder.resolve("odd"))).containsExactly("10");
    assertThat(Cli.rows("notSentOctetTotalCount", "collect", folder.resolve("large")))
        .containsExactly("10");
    assertThat(
            Cli.rows(
                "selectorIDTotalFlowsObserved flowSelectedOctetDeltaCount",
                "collect",
                folder.resolve("odd")))
        .containsExactly("2 10");
  }

  @Test
  void hashPicksTheSameFlowsInTheProbeAndInARelay() throws Exception {
    Path trace = Traces.conversations(folder.resolve("in.pcap"), 64_000);
    Cli.succeed("export", "-r", trace, "-o", folder.resolve("all"));
    Cli.succeed("export", "-r", trace, "--select-flows", "hash:1/4", "-o", folder.resolve("some"));
    List<String> picked = Cli.flows("collect", folder.resolve("some"));
    assertThat(picked)
        .hasSizeBetween(335, 485)
        .isEqualTo(Cli.flows("collect", folder.resolve("all"), "--select-flows", "hash:1/4"));
    Program.audit("check", folder.resolve("some"));
  }

  @Test
  void aSelectorOnTheQueueWaitsForItToFill() throws IOException {
    Path in = FlowFile.random(1, 10).write(folder.resolve("in"));
    assertThat(
            Cli.succeed(
                    "relay",
                    in,
                    "--select-flows",
                    "if-queue:50%:count:1/10",
                    "-o",
                    folder.resolve("out"))
                .err())
        .contains("Selected 10 of 10");
    assertThat(
            Cli.run(
                    "relay",
                    in,
                    "--select-flows",
                    "if-cache:50%:count:1/10",
                    "-o",
                    folder.resolve("out"))
                .complaint())
        .contains("only export has a cache");
  }
}
