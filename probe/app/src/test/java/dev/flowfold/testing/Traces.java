package dev.flowfold.testing;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;

/** Writes capture files. */
public final class Traces {
  public static final long START_SECONDS = 1_700_000_000;

  private static final String FILE_HEADER =
      "a1b2c3d4 0002 0004 00000000 00000000 0000ffff 00000001";

  private Traces() {}

  public static String sample() {
    return Needs.root().resolve("samples/web.pcap").toString();
  }

  /** A capture of these Ethernet frames, given in hex. */
  public static Path of(Path file, List<String> frames) throws IOException {
    StringBuilder hex = new StringBuilder(FILE_HEADER);
    frames.forEach(
        frame ->
            hex.append(
                "%08x 00000000 %2$08x %2$08x %3$s"
                    .formatted(START_SECONDS, Frames.length(frame), frame)));
    return Files.write(file, Wire.hex(hex.toString()));
  }

  /** Short UDP conversations, some busier than others, in which no two packets are alike. */
  public static Path conversations(Path file, int packets) throws IOException {
    Random random = new Random(packets);
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
      out.write(Wire.hex(FILE_HEADER));
      byte[] frame =
          Wire.hex(
              Frames.ethernet(Frames.ip("10.0.0.0", "198.51.100.0", 17, Frames.udp(0, 443, 4))));
      for (int i = 0; i < packets; i++) {
        int talk = i / 40 + random.nextInt(1 + random.nextInt(60));
        ByteBuffer.wrap(frame)
            .putShort(28, (short) (talk % 300))
            .put(33, (byte) (talk % 7))
            .putShort(34, (short) (1024 + talk))
            .putInt(42, i);
        out.write(
            ByteBuffer.allocate(16)
                .putInt((int) START_SECONDS + i / 10_000)
                .putInt(i % 10_000 * 100)
                .putInt(frame.length)
                .putInt(frame.length)
                .array());
        out.write(frame);
      }
    }
    return file;
  }
}
