package dev.flowfold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.FlowFile;
import dev.flowfold.testing.Frames;
import dev.flowfold.testing.TwoPoints;
import dev.flowfold.testing.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Selecting and aggregating records that are not laid out as our meter's flows are. */
class UnusualRecordsTest {
  @TempDir Path folder;

  @Test
  void seesOnlyTheVersionOfIpThatARecordUses() throws IOException {
    Path in =
        file(
            Wire.message()
                .template(256, "sourceIPv4Address", "octetDeltaCount:1")
                .set(256, "c0000201 01")
                .template(257, "sourceIPv4Address", "sourceIPv6Address", "octetDeltaCount:1")
                .set(
                    257,
                    "c0000201" + "00".repeat(16) + "02",
                    "00000000 20010db8" + "00".repeat(12) + "04"));
    assertThat(
            Cli.rows(
                "sourceIPv4Address octetDeltaCount", "collect", in, "--aggregate", "sourceAddress"))
        .containsExactly("192.0.2.1 3", "null 4");
    assertThat(
            Cli.rows(
                "octetDeltaCount", "collect", in, "--select-flows", "match:sourceAddress=::/0"))
        .containsExactly("4");
  }

  @Test
  void countsForeignPacketReportsByWhatTheyHave() throws IOException {
    String counts = "octetDeltaCount packetDeltaCount";
    Wire lengths =
        Wire.message()
            .template(256, "observationTimeSeconds", "totalLengthIPv4")
            .set(256, "6553f100 05dc", "6553f100 05dc");
    assertThat(Cli.rows(counts, "collect", file(lengths), "--aggregate", "none"))
        .containsExactly("3000 2");
    Wire sections = Wire.message().template(256, "dataLinkFrameSection:2").set(256, "0102", "0304");
    assertThat(Cli.rows(counts, "collect", file(sections), "--aggregate", "none"))
        .containsExactly("null 2");
  }

  @Test
  void neverMakesAnAggregatesPrefixLonger() throws IOException {
    Path in =
        file(
            Wire.message()
                .template(256, "sourceIPv4Address", "octetDeltaCount:1")
                .set(256, "c6336401 01"));
    Path wide = folder.resolve("wide");
    Cli.succeed("relay", in, "--aggregate", "sourceIPv4Address/16", "-o", wide);
    for (String key : List.of("sourceIPv4Address/24", "sourceAddress")) {
      assertThat(
              Cli.rows(
                  "sourceIPv4Address sourceIPv4PrefixLength", "collect", wide, "--aggregate", key))
          .containsExactly("198.51.0.0 16");
    }
  }

  @Test
  void budgetsAnAggregateInThePeriodThatItCovers() throws IOException {
    // 22:13:20 is 20 s into an odd minute.
    Path in =
        new FlowFile()
            .add(40_000, 40_001, 1, 1)
            .add(100_000, 100_001, 1, 9)
            .add(160_000, 160_001, 1, 5)
            .add(220_000, 220_001, 1, 2)
            .write(folder.resolve("in"));
    assertThat(
            Cli.rows(
                "octetDeltaCount",
                "collect",
                in,
                "--aggregate",
                "none",
                "--interval",
                "1m",
                "--select-flows",
                "top:1/2m"))
        .containsExactly("9", "5");
  }

  @Test
  void givesEachDirectPieceItsOwnExtremes() throws IOException {
    Path capture =
        new TwoPoints()
            .add(
                Frames.ethernet(Frames.ip(Frames.CLIENT, Frames.SERVER, 17, Frames.udp(1, 2, 72))),
                0L,
                null)
            .add(
                Frames.ethernet(Frames.ip(Frames.CLIENT, Frames.SERVER, 17, Frames.udp(1, 2, 12))),
                1500 * TwoPoints.MILLI,
                null)
            .write(folder)
            .get(0);
    assertThat(
            Cli.rows(
                "minimumIpTotalLength maximumIpTotalLength",
                "export",
                "-r",
                capture,
                "--fields",
                "flowStartMilliseconds,minimumIpTotalLength,maximumIpTotalLength",
                "--aggregate",
                "none",
                "--interval",
                "1s",
                "--distribute",
                "direct"))
        .containsExactly("100 100", "40 40");
  }

  @Test
  void namesAnElementFromItsTypeRecordOn() throws IOException {
    String record = "00000000000004d2";
    Path in =
        file(
            Wire.message()
                .set(2, "0100 0001 ce21 0008 000003e7")
                .set(256, record)
                .options(
                    257,
                    2,
                    "informationElementId",
                    "privateEnterpriseNumber",
                    "informationElementName:16")
                .set(
                    257,
                    "4e21 000003e7" + HexFormat.of().formatHex("delayNanoseconds".getBytes(UTF_8)))
                .set(256, record));
    assertThat(Cli.succeed("collect", in, "--format", "json").out())
        .contains("\"999/20001\":\"" + record + "\"", "\"delayNanoseconds\":1234");
  }

  private Path file(Wire message) throws IOException {
    return Files.write(folder.resolve("in"), message.bytes());
  }
}
