package dev.flowfold.meter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Collected;
import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Wire;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DigestTest {
  private static final String SEGMENT = Frames.tcp(1, 2, Frames.ACK, 100);

  private final Metering metering = new Metering();

  DigestTest() {
    metering.kind = RecordKind.OWD;
  }

  @Test
  void isTheXxh3OfTheOctetsThatTheManualLists(@TempDir Path folder) throws Exception {
    String covered =
        "00".repeat(12)
            + "c0000201"
            + "00".repeat(12)
            + "c6336402"
            + "0000008c 00001234 0000 04 06"
            + Frames.tcp(1, 2, Frames.ACK, 12);
    String sum =
        Program.output("xxhsum", "-H3", Files.write(folder.resolve("covered"), Wire.hex(covered)));
    metering.at(
        1.000000001,
        Frames.ethernet(
            Frames.ipv4(Frames.CLIENT, Frames.SERVER, 6, 140, 0x1234, 0x4000, SEGMENT)));
    Collected.Row report = metering.finish().rows.get(0);
    assertThat(sum).contains(HexFormat.of().toHexDigits(report.get("digestHashValue")));
    assertThat(report.names())
        .endsWith(
            "destinationTransportPort",
            "observationTimeNanoseconds",
            "digestHashValue",
            "ipTotalLength");
    assertThat(report.get("observationTimeNanoseconds")).isEqualTo(2_208_988_801L << 32 | 5);
  }

  @Test
  void ignoresWhatRoutersAndCapturesChange() {
    String before = Frames.ethernet(Frames.ip(Frames.CLIENT, Frames.SERVER, 6, SEGMENT));
    String after =
        Frames.MACS
            + "8100 0009 0800 45b9 008c 0000 0000 3b06 beef c0000201 c6336402"
            + SEGMENT.replace("ffff 0000", "ffff 1234");
    metering
        .at(0, before, after)
        .cut(before, 66, 154)
        .at(0, Frames.datagram(1), Frames.datagram(1) + "ee".repeat(18));
    List<Long> digests = metering.finish().column("digestHashValue");
    assertThat(digests.subList(0, 3)).containsOnly(digests.get(0));
    assertThat(digests.get(3)).isEqualTo(digests.get(4)).isNotEqualTo(digests.get(0));
    assertThat(metering.counts.shortDigests()).isZero();
  }

  @Test
  void stillReportsAndCountsAPacketCapturedTooShort() {
    metering.cut(Frames.ethernet(Frames.ip(Frames.CLIENT, Frames.SERVER, 6, SEGMENT)), 65, 154);
    assertThat(metering.finish().column("ipTotalLength")).containsExactly(140L);
    assertThat(metering.counts.shortDigests()).isOne();
  }
}
