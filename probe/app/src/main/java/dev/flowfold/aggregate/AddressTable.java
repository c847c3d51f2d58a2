package dev.flowfold.aggregate;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.file.Reasons;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Says which autonomous system an address belongs to, and what to call it. One thread calls it. */
public abstract class AddressTable {
  /** What is known of some addresses. */
  static final class Entry {
    static final Entry UNKNOWN = new Entry(0, "");

    final long asNumber;
    final byte[] label;

    Entry(long asNumber, String label) {
      byte[] octets = label.getBytes(UTF_8);
      this.asNumber = asNumber;
      this.label = Arrays.copyOf(octets, Math.min(octets.length, Keys.MAX_VALUE_OCTETS));
    }
  }

  AddressTable() {}

  /** Reads MMDB and CSV files, of which the first that knows an address counts. */
  public static AddressTable read(List<Path> files) throws IOException {
    List<AddressTable> tables = new ArrayList<>();
    for (Path file : files) {
      tables.add(isMmdb(file) ? new MmdbTable(file) : PrefixList.read(file));
    }
    return tables.size() == 1
        ? tables.get(0)
        : new AddressTable() {
          @Override
          Entry find(byte[] data, int from, int length) {
            Entry entry = Entry.UNKNOWN;
            for (int i = 0; i < tables.size() && entry.equals(Entry.UNKNOWN); i++) {
              entry = tables.get(i).find(data, from, length);
            }
            return entry;
          }

          @Override
          void check(boolean labels) {
            tables.forEach(table -> table.check(labels));
          }
        };
  }

  /** The address has 4 or 16 octets. */
  abstract Entry find(byte[] data, int from, int length);

  /** Throws an {@link IllegalArgumentException} if it has no labels, or no AS numbers, to give. */
  void check(boolean labels) {}

  /** Such a file has its marker within 128 KiB of its end. */
  private static boolean isMmdb(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      in.skipNBytes(Math.max(0, Files.size(file) - (128 << 10)));
      return new String(in.readAllBytes(), StandardCharsets.ISO_8859_1)
          .contains("\u00ab\u00cd\u00efMaxMind.com");
    } catch (IOException e) {
      throw Reasons.cannot("read", file.toString(), e);
    }
  }
}
