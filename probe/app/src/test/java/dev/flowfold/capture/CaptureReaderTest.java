package dev.flowfold.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flowfold.file.BlockReader;
import dev.flowfold.file.Input;
import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CaptureReaderTest {
  private static final String SECTION =
      "0a0d0d0a 0000001c 1a2b3c4d 00010000 ffffffffffffffff 0000001c";

  @TempDir Path folder;

  private final List<String> frames = new ArrayList<>();

  @ParameterizedTest
  @CsvSource({
    "a1b2c3d4 00020004 0000000000000000 0000ffff 00000001 00000002 00000003 00000001 00000009 aa,"
        + " 2000003000",
    "d4c3b2a1 02000400 0000000000000000 ffff0000 01000000 02000000 03000000 01000000 09000000 aa,"
        + " 2000003000",
    "a1b23c4d 00020004 0000000000000000 0000ffff 00000001 00000002 00000003 00000001 00000009 aa,"
        + " 2000000003",
    "4d3cb2a1 02000400 0000000000000000 ffff0000 01000024 f0ffffff 03000000 01000000 09000000 aa,"
        + " 4294967280000000003"
  })
  void readsPcapInEitherByteOrderAndResolution(String file, long nanos) throws Exception {
    read(file);
    assertThat(frames).containsExactly("link 1, 1 of 9 at " + nanos);
  }

  @Test
  void givesEachPcapngInterfaceItsLinkTypeResolutionAndOffset() throws Exception {
    read(
        SECTION
            + block(1, "0001 0000 00000000")
            + block(1, "0065 0000 00000000 0009 0001 09000000 000e 0008 0000000000000064")
            + block(1, "0071 0000 00000000 0009 0001 8a000000")
            + block(1, "0001 0000 00000000 0009 0001 0c000000")
            + block(0xbad, "00000000")
            + packet(0, 5)
            + packet(1, 5)
            + packet(2, 1024 + 512)
            + packet(3, 7000));
    assertThat(frames)
        .containsExactly(
            "link 1, 1 of 9 at 5000",
            "link 101, 1 of 9 at 100000000005",
            "link 113, 1 of 9 at 1500000000",
            "link 1, 1 of 9 at 7");
  }

  @Test
  void forgetsInterfacesAtANewSection() {
    String first = SECTION + block(1, "0001 0000 00000000") + packet(0, 1);
    assertThatThrownBy(() -> read(first + SECTION + packet(0, 1)))
        .hasMessageContaining(
            "is damaged at offset "
                + Frames.length(first + SECTION)
                + ": a packet names interface 0");
    assertThat(frames).hasSize(1);
  }

  @Test
  void namesTheOffsetOfWhateverACutFallsIn() throws Exception {
    String head = SECTION + block(1, "0001 0000 00000000");
    byte[] whole = Wire.hex(head + packet(0, 1) + packet(0, 2));
    int second = Frames.length(head + packet(0, 1));
    for (int length = second + 1; length < whole.length; length++) {
      String cut = HexFormat.of().formatHex(whole, 0, length);
      frames.clear();
      assertThatThrownBy(() -> read(cut))
          .hasMessageContaining("is cut short at offset " + length + ", inside a block")
          .hasMessageContaining("begins at offset " + second);
      assertThat(frames).hasSize(1);
    }
  }

  @Test
  void takesAnAbsurdLengthForDamageAndAllocatesNothingForIt() {
    assertThatThrownBy(
            () ->
                read(
                    "a1b2c3d4 00020004 0000000000000000 ffffffff 00000001 00000002 00000003"
                        + " 7fffffff 7fffffff"))
        .hasMessageContaining("damaged at offset 24");
  }

  @Test
  void readsOnPast4GiB() throws Exception {
    Path file = folder.resolve("large.pcap");
    int length = 8 << 20;
    try (FileChannel out =
        FileChannel.open(
            file,
            StandardOpenOption.CREATE_NEW,
            StandardOpenOption.WRITE,
            StandardOpenOption.SPARSE)) {
      out.write(ByteBuffer.wrap(Wire.hex("a1b2c3d4 00020004 0000000000000000 00ffffff 00000001")));
      for (int i = 0; i <= 520; i++) {
        out.write(
            ByteBuffer.wrap(Wire.hex("%08x 00000000 %08x %08x".formatted(i, length, length))),
            24 + i * (16L + length));
      }
    }
    assertThatThrownBy(() -> read(file))
        .hasMessageContaining("begins at offset " + (24 + 520 * (16L + length)));
    assertThat(frames).hasSize(520).last().asString().endsWith("at 519000000000");
  }

  private static String packet(int source, long ticks) {
    return block(6, "%08x %016x 00000001 00000009 aa000000".formatted(source, ticks));
  }

  private static String block(int type, String body) {
    return "%08x %2$08x %3$s %2$08x".formatted(type, 12 + Frames.length(body), body);
  }

  private void read(String hex) throws IOException {
    read(Files.write(folder.resolve("capture"), Wire.hex(hex)));
  }

  private void read(Path file) throws IOException {
    try (Input input = Input.open(file.toString())) {
      input.identify();
      CaptureReader reader = CaptureReader.of(new BlockReader(input, () -> {}));
      for (Frame frame = new Frame(); reader.next(frame); ) {
        frames.add(
            "link %d, %d of %d at %d"
                .formatted(
                    frame.linkType(),
                    frame.capturedLength(),
                    frame.wireLength(),
                    frame.timeNanos()));
      }
    }
  }
}
