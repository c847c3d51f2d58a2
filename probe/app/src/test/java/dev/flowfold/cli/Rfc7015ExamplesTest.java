package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.FlowFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The worked examples of RFC 7015 section 8, and the three flows of its section 5.2.1. */
class Rfc7015ExamplesTest {
  /** Figure 10: seconds after nine of start and end; source, destination and port; octets. */
  private static final String FLOWS =
      """
      0.138 0.138 192.0.2.2 192.0.2.131 53 119
      3.246 3.246 192.0.2.2 192.0.2.131 53 83
      0.478 3.486 192.0.2.2 198.51.100.2 443 1637
      7.172 7.172 192.0.2.3 192.0.2.131 53 111
      7.309 14.861 192.0.2.3 198.51.100.67 80 16838
      3.556 19.876 192.0.2.2 198.51.100.68 80 11538
      25.210 25.210 192.0.2.3 192.0.2.131 53 119
      26.358 30.198 192.0.2.3 198.51.100.133 80 2973
      29.213 60.061 192.0.2.4 198.51.100.2 443 8350
      240.207 244.431 203.0.113.3 198.51.100.133 80 778
      239.624 246.984 203.0.113.3 198.51.100.3 80 883
      30.532 375.402 192.0.2.2 198.51.100.2 80 15420
      416.813 419.821 203.0.113.3 198.51.100.2 443 1637
      390.565 420.261 203.0.113.3 198.51.100.133 80 561
      415.160 425.208 192.0.2.2 198.51.100.2 443 1899
      409.322 425.322 192.0.2.3 198.51.100.3 80 1284
      425.849 429.625 203.0.113.3 198.51.100.4 80 2670
      645.161 645.161 192.0.2.4 192.0.2.131 53 75
      645.209 661.465 192.0.2.4 198.51.100.68 80 3374
      657.094 660.614 192.0.2.4 198.51.100.67 80 138
      659.770 662.842 192.0.2.3 198.51.100.69 443 2325
      138.390 826.598 203.0.113.3 198.51.100.17 80 11200
      833.933 846.605 192.0.2.2 198.51.100.3 80 2869
      782.864 848.720 192.0.2.3 198.51.100.4 80 18289
      """;

  @TempDir Path folder;
  private Path input;

  @BeforeEach
  void writeFigure10() throws IOException {
    FlowFile file = new FlowFile();
    FLOWS
        .lines()
        .map(line -> line.split(" "))
        .forEach(
            cells ->
                file.add(
                    Long.parseLong(cells[0].replace(".", "")),
                    Long.parseLong(cells[1].replace(".", "")),
                    cells[2],
                    1024,
                    cells[3],
                    Integer.parseInt(cells[4]),
                    1,
                    Long.parseLong(cells[5])));
    input = file.write(folder.resolve("in.ipfix"));
  }

  /**
   * The last row is not in figure 16, which counts no flows: it is where the longest flow is
   * completed.
   */
  @Test
  void timeSeriesPerSource() {
    assertThat(
            rows(
                "flowStartMilliseconds sourceIPv4Address octetDeltaCount",
                "--aggregate",
                "sourceIPv4Address",
                "--interval",
                "5m"))
        .containsExactlyInAnyOrder(
            "09:00 192.0.2.2 28797",
            "09:00 192.0.2.3 20041",
            "09:00 192.0.2.4 8350",
            "09:00 203.0.113.3 12861",
            "09:05 192.0.2.2 1899",
            "09:05 192.0.2.3 1284",
            "09:05 203.0.113.3 4868",
            "09:10 192.0.2.2 2869",
            "09:10 192.0.2.3 20614",
            "09:10 192.0.2.4 3587",
            "09:10 203.0.113.3 0");
  }

  @Test
  void coreTrafficMatrix() throws IOException {
    Path table =
        Files.writeString(
            folder.resolve("asn.txt"),
            "prefix           |ASN\n"
                + "192.0.2.0/25      64496\n"
                + "192.0.2.128/25    64497\n"
                + "198.51.100/24     64498\n"
                + "203.0.113.0/24    64499\n");
    assertThat(
            rows(
                "flowStartMilliseconds flowEndMilliseconds bgpSourceAsNumber bgpDestinationAsNumber"
                    + " octetDeltaCount",
                "--aggregate",
                "bgpSourceAsNumber,bgpDestinationAsNumber",
                "--prefixes",
                table,
                "--interval",
                "1h"))
        .containsExactly(
            "09:00 10:00 64496 64497 507",
            "09:00 10:00 64496 64498 86934",
            "09:00 10:00 64499 64498 17729");
  }

  @Test
  void distinctSourcesPerDestinationEndpoint() {
    assertThat(
            rows(
                "destinationIPv4Address destinationTransportPort distinctCountOfSourceIPAddress",
                "--aggregate",
                "destinationIPv4Address,destinationTransportPort",
                "--distinct",
                "sourceAddress"))
        .containsExactlyInAnyOrder(
            "192.0.2.131 53 3",
            "198.51.100.2 80 1",
            "198.51.100.2 443 3",
            "198.51.100.67 80 2",
            "198.51.100.68 80 2",
            "198.51.100.133 80 2",
            "198.51.100.3 80 3",
            "198.51.100.4 80 2",
            "198.51.100.17 80 1",
            "198.51.100.69 443 1");
  }

  @Test
  void timeSeriesWithUniformDistribution() {
    assertThat(
            rows(
                "flowStartMilliseconds sourceIPv4Address octetDeltaCount",
                "--aggregate",
                "sourceIPv4Address",
                "--interval",
                "5m",
                "--distribute",
                "uniform"))
        .containsExactlyInAnyOrder(
            "09:00 192.0.2.2 21087",
            "09:00 192.0.2.3 20041",
            "09:00 192.0.2.4 8350",
            "09:00 203.0.113.3 5394",
            "09:05 192.0.2.2 9609",
            "09:05 192.0.2.3 1284",
            "09:05 203.0.113.3 8601",
            "09:10 192.0.2.2 2869",
            "09:10 192.0.2.3 20614",
            "09:10 192.0.2.4 3587",
            "09:10 203.0.113.3 3734");
  }

  @Test
  void plainOutputBindsTheMethodToTheTemplate() throws Exception {
    Path plain = folder.resolve("plain");
    Cli.succeed(
        "relay",
        input,
        "--aggregate",
        "sourceIPv4Address",
        "--interval",
        "5m",
        "--distribute",
        "uniform",
        "--plain",
        "-o",
        plain);
    Map<String, Object> record = Cli.succeed("collect", plain, "--format", "json").json().get(1);
    assertThat(record).containsEntry("valueDistributionMethod", 4L);
    assertThat(Cli.succeed("inspect", plain).out())
        .contains("Template " + record.get("templateId") + " of domain 1: 11 records");
    Readers.accept(plain);
  }

  @Test
  void threeFlowsCountConservativelyAndNot() throws IOException {
    new FlowFile()
        .add(5_000, 50_000, 1, 1)
        .add(30_000, 75_000, 1, 1)
        .add(20_000, 150_000, 1, 1)
        .write(input);
    assertThat(
            rows(
                "deltaFlowCount originalFlowsPresent originalFlowsInitiated originalFlowsCompleted",
                "--aggregate",
                "none",
                "--interval",
                "1m"))
        .containsExactly("3 3 3 1", "0 2 0 1", "0 1 0 1");
  }

  private List<String> rows(String fields, Object... options) {
    Path out = folder.resolve("out.ipfix");
    Cli.succeed("relay", input, Arrays.asList(options), "-o", out);
    return Cli.rows(fields, "collect", out);
  }
}
