package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Traces;
import dev.flowfold.testing.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Flows that were sampled differently are weighted or kept apart (RFC 7015 section 6.3). */
class SampledInputTest {
  @TempDir Path folder;

  @Test
  void tellsRatesApartByTheirScope() throws IOException {
    Wire input =
        Wire.message()
            .options(300, 1, "ingressInterface:1", "samplingInterval:2")
            .set(300, "01 000a", "02 03e8")
            .template(256, "ingressInterface:1", "octetDeltaCount:1")
            .set(256, "01 05", "02 07", "03 09", "01 01");
    assertThat(rates(file(input))).containsExactlyInAnyOrder("10 6", "1000 7", "null 9");
  }

  @Test
  void multipliesOutEachSelectionSequence() throws IOException {
    Wire input =
        Wire.message()
            .options(300, 1, "selectionSequenceId:1", "selectorId:1", "selectorId:1")
            .set(300, "07 01 02", "09 01 03")
            .options(301, 1, "selectorId:1", "samplingPacketInterval:1", "samplingPacketSpace:1")
            .set(301, "01 01 09", "02 01 04")
            .template(256, "selectionSequenceId:1", "octetDeltaCount:1")
            .set(256, "07 05", "09 07");
    assertThat(rates(file(input))).containsExactlyInAnyOrder("50 5", "10 7");
  }

  @Test
  void keepsRatesThatAreNoWholeNumberApartAlsoWhenAggregatedAgain() {
    List<Path> inputs = new ArrayList<>();
    for (String rate : List.of("1/1", "3/4", "2/3", "1/2")) {
      inputs.add(folder.resolve("in" + inputs.size()));
      Cli.succeed(
          "export",
          "-r",
          Traces.sample(),
          "--select",
          "count:" + rate,
          "-o",
          inputs.get(inputs.size() - 1));
    }
    Path merged = folder.resolve("merged");
    Cli.succeed("relay", inputs, "--aggregate", "protocolIdentifier", "-o", merged);
    assertThat(
            Cli.rows(
                "samplingInterval samplingPacketInterval samplingPacketSpace deltaFlowCount",
                "collect",
                merged,
                "--aggregate",
                "none"))
        .extracting(row -> row.substring(0, row.lastIndexOf(' ')))
        .containsExactlyInAnyOrder("null null null", "1 3 1", "2 2 1", "2 null null");
  }

  @Test
  void remembersEachRelaysFlowSampler() {
    Path packets = folder.resolve("packets");
    Cli.succeed("export", "-r", Traces.sample(), "--select", "count:1/2", "-o", packets);
    List<Path> inputs = List.of(packets, folder.resolve("tenth"), folder.resolve("third"));
    Cli.succeed("relay", packets, "--select-flows", "count:1/10", "-o", inputs.get(1));
    Cli.succeed("relay", packets, "--select-flows", "count:1/3", "-o", inputs.get(2));
    Path merged = folder.resolve("merged");
    Cli.succeed("relay", inputs, "--aggregate", "none", "-o", merged);
    assertThat(Cli.rows("deltaFlowCount", "collect", merged))
        .containsExactlyInAnyOrderElementsOf(
            inputs.stream()
                .map(each -> "" + Cli.rows("octetDeltaCount", "collect", each).size())
                .toList());
  }

  @Test
  void ranksByWeightedOctets() throws IOException {
    Wire input =
        Wire.message()
            .template(256, "protocolIdentifier", "octetDeltaCount:1", "samplingProbability:4")
            .set(256, "06 10 3d800000", "11 ff 3f800000");
    assertThat(
            Cli.rows(
                "protocolIdentifier octetDeltaCount",
                "collect",
                file(input),
                "--aggregate",
                "protocolIdentifier",
                "--top",
                1))
        .containsExactly("6 256");
  }

  private static List<String> rates(Path in) {
    return Cli.rows("samplingInterval octetDeltaCount", "collect", in, "--aggregate", "none");
  }

  private Path file(Wire message) throws IOException {
    return Files.write(folder.resolve("in"), message.bytes());
  }
}
