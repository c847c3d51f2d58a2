package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Json;
import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import dev.flowfold.testing.TwoPoints;
import dev.flowfold.testing.Wire;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DelayTest {
  private static final long MS = TwoPoints.MILLI;

  @TempDir Path folder;
  private final TwoPoints path = new TwoPoints();

  @Test
  void givesThePublicPairTheDelaysThatTsharkDoes() throws Exception {
    List<Path> files =
        List.of(
            Needs.shared("two-point/tcp-client.pcapng"),
            Needs.shared("two-point/tcp-server.pcapng"));
    Map<String, List<Long>> far = segments(files.get(1));
    List<String> expected = new ArrayList<>();
    segments(files.get(0))
        .forEach(
            (segment, times) -> {
              if (times.size() == 1 && far.getOrDefault(segment, List.of()).size() == 1) {
                expected.add(
                    Instant.ofEpochSecond(0, times.get(0))
                        + " "
                        + (far.get(segment).get(0) - times.get(0)));
              }
            });
    assertThat(expected).hasSize(2764);
    for (List<Path> inputs :
        List.of(
            files,
            reports(files),
            List.of(files.get(0), reports(files, "--plain", "--digest-bits", "32").get(1)))) {
      assertThat(
              Cli.succeed("owd", inputs, "--per-packet", "--format", "json").json().stream()
                  .filter(
                      packet ->
                          packet.get("protocolIdentifier").equals(6L)
                              && packet.get("delayNanoseconds") instanceof Long)
                  .map(
                      packet ->
                          Instant.parse(packet.get("observationTimeNanoseconds") + "Z")
                              + " "
                              + packet.get("delayNanoseconds"))
                  .sorted())
          .containsAll(expected)
          .hasSizeLessThanOrEqualTo(expected.size() + 4);
    }
  }

  @Test
  void worksOutEachDirectionsFigures() throws Exception {
    for (long i = 0; i < 100; i++) {
      path.add(path.frame(true), 10 * i * MS, (11 * i + 1) * MS);
      path.add(path.frame(false), (10 * i + 5) * MS, 10 * i * MS);
    }
    path.add(path.frame(true), 505 * MS, null);
    List<Map<String, Object>> rows =
        Cli.succeed("owd", path.write(folder), "--format", "json").json();
    assertThat(rows.get(0))
        .containsAllEntriesOf(
            Map.of(
                "from",
                "A",
                "packets",
                100L,
                "lostPackets",
                1L,
                "minimumNanoseconds",
                MS,
                "medianNanoseconds",
                50 * MS + MS / 2,
                "p95Nanoseconds",
                95 * MS,
                "p99Nanoseconds",
                99 * MS,
                "maximumNanoseconds",
                100 * MS,
                "pdvNanoseconds",
                98 * MS,
                "ipdvNanoseconds",
                MS));
    assertThat(rows.get(1))
        .containsAllEntriesOf(
            Map.of("from", "B", "packets", 100L, "lostPackets", 0L, "maximumNanoseconds", 5 * MS));
    assertThat(rows.get(2))
        .containsAllEntriesOf(
            Map.of(
                "scope",
                "flow",
                "sourceAddress",
                Frames.CLIENT,
                "lostPackets",
                1L,
                "p95Nanoseconds",
                95 * MS));
  }

  /**
   * RFC 4737 section 7.1: the fourth of ten arrives after the eighth, and it alone is reordered.
   */
  @Test
  void countsTheOvertakenPacketAsReordered() throws Exception {
    for (long i = 1; i <= 10; i++) {
      path.add(path.frame(true), 20 * i * MS, (20 * i + (i == 4 ? 150 : 68)) * MS);
    }
    assertThat(Cli.succeed("owd", path.write(folder), "--format", "json").json().get(0))
        .containsEntry("reorderedPackets", 1L);
  }

  @Test
  void tellsLossFromAllElseThatLeavesAPacketUnpaired() throws Exception {
    String twice = path.frame(true);
    path.add(path.frame(true), -500 * MS, null)
        .steady(1000, 10 * MS, time -> time)
        .add(twice, 100 * MS + 1, 110 * MS)
        .add(twice, 200 * MS + 1, null)
        .add(path.frame(true), 300 * MS + 1, null)
        .add(path.frame(false), null, 400 * MS + 1)
        .add(path.frame(true), null, 500 * MS + 1)
        .add(path.frame(Frames.CLIENT, "203.0.113.9"), 600 * MS + 1, null)
        .add(path.frame(true), 1005 * MS, null);
    Cli result = Cli.succeed("owd", path.write(folder), "--per-packet", "--format", "json");
    assertThat(
            result
                .out()
                .lines()
                .filter(line -> line.contains("\"delayNanoseconds\":null"))
                .map(line -> Json.object(line).get("packetFate")))
        .containsExactly(
            "outside", "ambiguous", "ambiguous", "lost", "lost", "missed", "elsewhere", "outside");
  }

  @Test
  void showsAGapInTheReportsApartFromLoss() throws Exception {
    List<Path> files =
        reports(
            path.steady(3000, 10 * MS, time -> time)
                .add(path.frame(true), 2900 * MS + 1, null)
                .write(folder),
            "--plain");
    byte[] whole = Files.readAllBytes(files.get(1));
    int from = Message.length(whole);
    int length = Octets.u16(whole, from + 2);
    Files.write(
        files.get(1),
        Wire.join(
            Arrays.copyOf(whole, from), Arrays.copyOfRange(whole, from + length, whole.length)));
    String stats = Cli.succeed("owd", files, "--stats", "-").out();
    assertThat(Json.number(stats, "legs.0.unreportedPackets"))
        .isEqualTo((length - 20) / 38)
        .isEqualTo(Json.number(stats, "points.1.missingReports"));
    assertThat(Json.number(stats, "legs.0.lostPackets")).isOne();
  }

  @Test
  void estimatesOffsetAndDriftAndAppliesThemOnlyWhenAsked() throws Exception {
    List<Path> files =
        path.steady(4000, 10 * MS, time -> time - 300 * MS + time / 10_000)
            .add(path.frame(true), 2000 * MS + 1, null)
            .write(folder);
    Cli asIs = Cli.succeed("owd", files);
    assertThat(asIs.err()).contains("the clocks of A and B disagree", "add -299.99");
    assertThat(asIs.out())
        .contains("symmetry", "drift of 100.0 ppm")
        .containsPattern("A > B +4,000 +1 .* -289.7");
    assertThat(
            Cli.succeed("owd", files, "--correct-clocks", "--per-packet", "--format", "json")
                .json())
        .filteredOn(packet -> packet.get("packetFate").equals("paired"))
        .hasSize(8000)
        .allMatch(
            packet -> Math.abs(Math.abs((Long) packet.get("delayNanoseconds")) - 10 * MS) < 2000);
    Cli offset = Cli.succeed("owd", files, "--offset", "-300ms");
    assertThat(offset.err()).doesNotContain("warning");
    assertThat(offset.out()).containsPattern("A > B +4,000 +1 +0.02% +0 +10.001");
  }

  @Test
  void reportsEachLegOfALongerPath() throws Exception {
    Path far =
        Files.move(
            path.steady(10, 7 * MS, time -> time).write(folder).get(1), folder.resolve("c.pcap"));
    List<Path> near = new TwoPoints().steady(10, 7 * MS, time -> time).write(folder);
    assertThat(
            Cli.succeed("owd", near, far, "--offset", "0,-2ms", "--top", "0", "--format", "json")
                .json())
        .extracting(
            row -> row.get("from") + ">" + row.get("to") + " " + row.get("medianNanoseconds"))
        .containsExactly("A>B 7000000", "B>A 7000000", "B>C 2000000");
  }

  @Test
  void saysWhyNothingPairs() throws Exception {
    List<Path> files = new TwoPoints().steady(200, MS, time -> time + 3_600_000 * MS).write(folder);
    assertThat(Cli.succeed("owd", files).err())
        .contains("do not overlap in time", "to the --offset of B");

    files = new TwoPoints().steady(200, MS, time -> time).write(folder);
    Path low =
        Files.move(
            reports(files, "--select", "hash:range=0-999999999").get(0), folder.resolve("low"));
    assertThat(
            Cli.succeed(
                    "owd",
                    low,
                    reports(files, "--select", "hash:range=1000000000-1999999999").get(1))
                .err())
        .contains("different selectors");

    for (long i = 0; i < 50; i++) {
      String frame = path.frame(true);
      path.add(frame, i * MS, null)
          .add(frame.replace(Frames.address(Frames.CLIENT), "cb007101"), null, i * MS + 5);
    }
    assertThat(Cli.succeed("owd", path.write(folder)).err()).contains("address translation");
    assertThat(Cli.succeed("owd", path.write(folder), "--across-nat").err())
        .contains("Paired 50 packets");

    path.add(
        Frames.ethernet(
            Frames.ip(Frames.CLIENT, Frames.SERVER, 6, Frames.tcp(1, 2, Frames.ACK, 4000))),
        MS,
        null);
    assertThat(Cli.succeed("owd", path.write(folder)).err()).contains("merged segments");
  }

  @Test
  void takesAnotherExportersReportsAndSections() throws Exception {
    Path first =
        Files.write(
            folder.resolve("first"),
            Wire.message()
                .template(256, "digestHashValue:4", "observationTimeSeconds")
                .set(256, "01020304 00000064")
                .bytes());
    Path second =
        Files.write(
            folder.resolve("second"),
            Wire.message()
                .template(300, "observationTimeMilliseconds", "digestHashValue")
                .set(300, "00000000000186a9 0000000001020304")
                .bytes());
    assertThat(Cli.succeed("owd", first, second, "--per-packet", "--format", "json").json())
        .singleElement()
        .satisfies(packet -> assertThat(packet).containsEntry("delayNanoseconds", 9 * MS));

    List<Path> files = path.steady(20, MS, time -> time).write(folder);
    Cli.succeed(
        "export",
        "-r",
        files.get(1),
        "--records",
        "packets",
        "--fields",
        "observationTimeMicroseconds",
        "--section",
        "frame",
        "-o",
        second);
    assertThat(Cli.succeed("owd", files.get(0), second).err()).contains("Paired 40 packets");
  }

  @Test
  void exportsDelayRecordsBehindAnIdOrSummariesOfRfc9951() throws Exception {
    List<Path> files = path.steady(1500, 10 * MS, time -> time).write(folder);
    Path out = folder.resolve("out.ipfix");
    Cli.succeed("owd", files, "-o", out, "--enterprise", "9999");
    Program.audit("check", out);
    assertThat(Cli.succeed("inspect", out).out())
        .containsPattern("records in .*\n.*\n +commonPropertiesId .*\n +digestHashValue ");
    List<Map<String, Object>> records = Cli.succeed("collect", out, "--format", "json").json();
    assertThat(records.get(0))
        .containsEntry("informationElementName", "delayNanoseconds")
        .containsEntry("privateEnterpriseNumber", 9999L);
    assertThat(records)
        .filteredOn(record -> record.containsKey("digestHashValue"))
        .extracting(record -> record.get("delayNanoseconds"))
        .hasSize(3000)
        .containsOnly(10 * MS, -10 * MS);

    Cli.succeed("owd", files, "-o", out, "--interval", "1s");
    assertThat(Cli.succeed("collect", out, "--format", "json").json())
        .extracting(
            record ->
                List.of(
                        record.get("packetDeltaCount"),
                        record.get("pathDelayMeanDeltaMicroseconds"),
                        record.get("pathDelaySumDeltaMicroseconds"))
                    .toString())
        .containsExactlyInAnyOrder(
            "[1000, 10000, 10000000]",
            "[1000, 10000, 10000000]",
            "[500, 10000, 5000000]",
            "[500, 10000, 5000000]");
  }

  @Test
  void pairsFoldedStreamsThatAreFarLongerThanTheWindow() throws Exception {
    Path trace = Traces.conversations(folder.resolve("trace.pcap"), 400_000);
    Path twice = folder.resolve("twice.ipfix");
    Cli.succeed("relay", reports(List.of(trace)), "--max-ids", "5000", "-o", twice);
    String stats =
        Cli.succeed("owd", trace, twice, "--window", "1ms", "--offset", "-300us", "--stats", "-")
            .out();
    assertThat(Json.number(stats, "paths.0.packets")).isEqualTo(400_000);
    assertThat(Json.number(stats, "paths.0.p99Nanoseconds")).isEqualTo(300_000);
  }

  @Test
  void waitsLiveForThePointThatLagsAndThenPrintsAndServesItsFigures() throws Exception {
    List<Path> files =
        path.steady(3000, 10 * MS, time -> time)
            .add(path.frame(true), 1500 * MS + 1, null)
            .write(folder);
    int metrics = Program.freePort();
    try (Program owd =
        Program.flowfold(
            "owd",
            "tcp://127.0.0.1:0",
            "tcp://127.0.0.1:0",
            "--interval",
            "1s",
            "--window",
            "100ms",
            "--metrics",
            metrics)) {
      List<String> ports =
          Pattern.compile("tcp://[\\d.]+:\\d+")
              .matcher(owd.awaitText("That is B").err())
              .results()
              .map(found -> found.group())
              .toList();
      Cli.succeed("export", "-r", files.get(1), "--records", "owd", "-o", ports.get(1));
      Thread.sleep(2500);
      Cli.succeed("export", "-r", files.get(0), "--records", "owd", "-o", ports.get(0));
      owd.awaitText("22:13:22.000 to 2023-11-14 22:13:23.000");
      assertThat(
              Program.output(
                  "curl", "-s", "--noproxy", "*", "http://127.0.0.1:" + metrics + "/metrics"))
          .contains(
              "flowfold_path_packets_total{path=\"A>B\"} 3000",
              "flowfold_path_lost_packets_total{path=\"A>B\"} 1",
              "flowfold_path_median_seconds{path=\"B>A\"} 0.01");
      assertThat(owd.terminate()).isZero();
      assertThat(owd.err()).contains("Paired 6,000 packets");
    }
  }

  @Test
  void refusesFlowsAndLeavesTheOutputAloneIfAPointIsMissing() throws Exception {
    Path flows = folder.resolve("flows.ipfix");
    Cli.succeed("export", "-r", Traces.sample(), "-o", flows);
    long size = Files.size(flows);
    assertThat(Cli.run("owd", flows, Traces.sample()).complaint())
        .contains("has no packet reports");
    assertThat(Cli.run("owd", Traces.sample(), folder.resolve("absent"), "-o", flows).status())
        .isOne();
    assertThat(flows).hasSize(size);
  }

  private List<Path> reports(List<Path> captures, String... options) {
    List<Path> files = new ArrayList<>();
    for (Path capture : captures) {
      files.add(folder.resolve(capture.getFileName() + "-" + options.length + ".ipfix"));
      Cli.succeed(
          "export",
          "-r",
          capture,
          "--records",
          "owd",
          "-o",
          files.get(files.size() - 1),
          List.of(options));
    }
    return files;
  }

  private static Map<String, List<Long>> segments(Path capture) throws Exception {
    List<String> fields =
        Stream.of(
                "frame.time_epoch",
                "ip.src",
                "ip.id",
                "tcp.srcport",
                "tcp.dstport",
                "tcp.seq_raw",
                "tcp.ack_raw",
                "tcp.flags",
                "tcp.len")
            .flatMap(field -> Stream.of("-e", field))
            .toList();
    return Program.output("tshark", "-n", "-r", capture, "-Y", "tcp", "-T", "fields", fields)
        .lines()
        .map(line -> line.split("\t", 2))
        .collect(
            Collectors.groupingBy(
                cells -> cells[1],
                Collectors.mapping(
                    cells -> Long.valueOf(cells[0].replace(".", "")), Collectors.toList())));
  }
}
