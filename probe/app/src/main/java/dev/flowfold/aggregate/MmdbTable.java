package dev.flowfold.aggregate;

import com.maxmind.db.Reader;
import dev.flowfold.ipfix.Octets;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** A MaxMind DB file, with the field names of the common AS and country databases. */
final class MmdbTable extends AddressTable {
  private static final int CACHED = 1 << 16;
  private static final List<String> NUMBERS =
      List.of("autonomous_system_number", "asn", "as_number");
  private static final List<String> LABELS =
      List.of(
          "label",
          "autonomous_system_organization",
          "as_name",
          "name",
          "iso_code",
          "country_code",
          "country",
          "registered_country");

  private final Path file;
  private final Reader reader;

  /** The library allocates for each look-up, so the latest are remembered. */
  private final byte[][] addresses = new byte[CACHED][0];

  private final Entry[] entries = new Entry[CACHED];

  MmdbTable(Path file) throws IOException {
    this.file = file;
    try {
      this.reader = new Reader(file.toFile());
    } catch (IOException | RuntimeException e) {
      throw damaged(file, e);
    }
  }

  @Override
  Entry find(byte[] data, int from, int length) {
    long low = Octets.unsigned(data, from, length);
    int slot = (int) (((low + Octets.i32(data, from)) * 0x9E37_79B9_7F4A_7C15L) >>> 48);
    if (!Arrays.equals(addresses[slot], 0, addresses[slot].length, data, from, from + length)) {
      addresses[slot] = Arrays.copyOfRange(data, from, from + length);
      entries[slot] = lookUp(addresses[slot]);
    }
    return entries[slot];
  }

  private Entry lookUp(byte[] address) {
    try {
      Map<?, ?> fields =
          address.length > Integer.BYTES && reader.getMetadata().ipVersion() == 4
              ? null
              : reader.get(InetAddress.getByAddress(address), Map.class);
      if (fields == null) {
        return Entry.UNKNOWN;
      }
      return new Entry(
          Math.max(0, PrefixList.asNumber(first(fields, NUMBERS))), first(fields, LABELS));
    } catch (IOException | RuntimeException e) {
      throw new UncheckedIOException(damaged(file, e));
    }
  }

  private static String first(Map<?, ?> fields, List<String> names) {
    for (String name : names) {
      Object value = fields.get(name);
      if (value != null) {
        return value instanceof Map<?, ?> inner ? first(inner, names) : value.toString();
      }
    }
    return "";
  }

  private static IOException damaged(Path file, Exception cause) {
    return new IOException(file + " is a damaged MMDB file; fetch it again", cause);
  }
}
