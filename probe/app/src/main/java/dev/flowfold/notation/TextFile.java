package dev.flowfold.notation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.file.Input;
import dev.flowfold.ipfix.Octets;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Reads a text file as people's editors and spreadsheets really save one. */
public final class TextFile {
  private TextFile() {}

  /**
   * Its lines, with no byte-order mark and with ordinary spaces for the unbreakable ones. What is
   * not in UTF-8 or UTF-16 becomes U+FFFD. The file may be compressed.
   *
   * @param what the sort of file, for the complaint that it is too long
   */
  public static Stream<String> lines(Path file, int maxMebibytes, String what) throws IOException {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    try (Input input = Input.open(file.toString())) {
      input.identify();
      for (ByteBuffer block = ByteBuffer.allocate(1 << 16); input.read(block) >= 0; block.clear()) {
        all.write(block.array(), 0, block.position());
        if (all.size() > maxMebibytes << 20) {
          throw new IOException(
              file + " is over " + maxMebibytes + " MiB, which is too long for a " + what);
        }
      }
    }
    return decode(all.toByteArray())
        .lines()
        .map(
            line ->
                line.replace('\u00a0', ' ')
                    .replace('\u202f', ' ')
                    .replace("\ufeff", "")
                    .replace("\u200b", "")
                    .replace("\u001a", ""));
  }

  /** UTF-16 shows by its byte-order mark, or without one by the zero beside the first letter. */
  private static String decode(byte[] octets) {
    int first = octets.length < 2 ? -1 : Octets.u16(octets, 0);
    if (first == 0xFFFE || (first > 0 && (first & 0xFF) == 0)) {
      return new String(octets, StandardCharsets.UTF_16LE);
    }
    return new String(
        octets,
        first == 0xFEFF || (first > 0 && first < 0x100) ? StandardCharsets.UTF_16BE : UTF_8);
  }
}
