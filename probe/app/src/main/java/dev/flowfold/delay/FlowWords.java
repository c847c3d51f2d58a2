package dev.flowfold.delay;

import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.List;

/** How a report's flow fields lie in five longs, whichever of them it had. */
final class FlowWords {
  static final int SOURCE = 0;
  static final int DESTINATION = 2;
  static final int TRANSPORT = 4;
  static final int COUNT = 5;

  /** Above the values, the transport word says which fields there are. */
  static final int KINDS = 64;

  private static final int KIND_SHIFT = 48;
  private static final int IPV4 = 1;
  private static final int IPV6 = 2;

  /** The class of service changes on the way, so it does not tell flows apart. */
  private static final long KEY_MASK = ~0xFFL;

  private record Part(String name, int kind, int shift, int length) {}

  private static final Part[] PARTS = {
    new Part("ipClassOfService", 4, 0, 1),
    new Part("protocolIdentifier", 8, 8, 1),
    new Part("sourceTransportPort", 16, 16, 2),
    new Part("destinationTransportPort", 32, 32, 2)
  };

  private final Template template;
  private final int[] indexes = new int[PARTS.length];
  private final int kind;
  private final int source;
  private final int destination;

  /** A reader of that template's records. */
  FlowWords(Template template) {
    this.template = template;
    boolean ipv4 = address("sourceIPv4Address") >= 0 && address("destinationIPv4Address") >= 0;
    source = address(ipv4 ? "sourceIPv4Address" : "sourceIPv6Address");
    destination = address(ipv4 ? "destinationIPv4Address" : "destinationIPv6Address");
    int found = ipv4 ? IPV4 : source >= 0 && destination >= 0 ? IPV6 : 0;
    for (int i = 0; i < PARTS.length; i++) {
      indexes[i] = template.indexOf(PARTS[i].name);
      found |= indexes[i] < 0 ? 0 : PARTS[i].kind;
    }
    kind = found;
  }

  void read(byte[] data, int record, long[] words, int at) {
    readAddress(data, record, source, words, at + SOURCE);
    readAddress(data, record, destination, words, at + DESTINATION);
    long transport = (long) kind << KIND_SHIFT;
    for (int i = 0; i < indexes.length; i++) {
      if (indexes[i] >= 0) {
        long value = template.unsigned(data, record, indexes[i]);
        transport |= (value & (PARTS[i].length == 1 ? 0xFF : 0xFFFF)) << PARTS[i].shift;
      }
    }
    words[at + TRANSPORT] = transport;
  }

  static int kind(long[] words, int at) {
    return (int) (words[at + TRANSPORT] >>> KIND_SHIFT);
  }

  static boolean hasAddresses(long[] words, int at) {
    return (kind(words, at) & (IPV4 | IPV6)) != 0;
  }

  /** A hash of the address at that index. It has no seed, since results depend on it. */
  static long host(long[] words, int at) {
    return mix(mix(words[at]) + words[at + 1]);
  }

  static boolean isSame(long[] words, int at, long[] other, int otherAt) {
    long difference = (words[at + TRANSPORT] ^ other[otherAt + TRANSPORT]) & KEY_MASK;
    for (int i = 0; i < TRANSPORT; i++) {
      difference |= words[at + i] ^ other[otherAt + i];
    }
    return difference == 0;
  }

  static long hash(long[] words, int at, long seed) {
    long hash = mix(seed ^ (words[at + TRANSPORT] & KEY_MASK));
    for (int i = 0; i < TRANSPORT; i += 2) {
      hash = mix((hash ^ words[at + i]) * 0xD6E8_FEB8_6659_FD93L + words[at + i + 1]);
    }
    return hash;
  }

  /** The fields of that kind of flow, and then some others. */
  static Template template(int kind, List<Field> others) {
    List<Field> fields = new ArrayList<>();
    if ((kind & (IPV4 | IPV6)) != 0) {
      String version = (kind & IPV4) != 0 ? "IPv4Address" : "IPv6Address";
      fields.addAll(Template.of("source" + version, "destination" + version).fields());
    }
    for (Part part : PARTS) {
      if ((kind & part.kind) != 0) {
        fields.add(Field.of(part.name));
      }
    }
    fields.addAll(others);
    return new Template(0, fields);
  }

  /** Writes the fields of {@link #template} into a batch's array, and returns where they end. */
  static int write(long[] words, int from, byte[] data, int to) {
    int kind = kind(words, from);
    int at = to;
    for (int word = SOURCE; word < TRANSPORT; word++) {
      int length =
          (kind & IPV6) != 0 ? Long.BYTES : (kind & IPV4) != 0 ? Integer.BYTES * (word & 1) : 0;
      Octets.append(data, at, length, words[from + word]);
      at += length;
    }
    for (Part part : PARTS) {
      if ((kind & part.kind) != 0) {
        Octets.append(data, at, part.length, words[from + TRANSPORT] >>> part.shift);
        at += part.length;
      }
    }
    return at;
  }

  private int address(String name) {
    int index = template.indexOf(name);
    return index >= 0 && template.field(index).equals(Field.of(name)) ? index : -1;
  }

  private void readAddress(byte[] data, int record, int index, long[] words, int at) {
    int start = (kind & (IPV4 | IPV6)) == 0 ? 0 : template.fieldStart(data, record, index);
    words[at] = (kind & IPV6) == 0 ? 0 : Octets.i64(data, start);
    words[at + 1] =
        (kind & IPV6) != 0
            ? Octets.i64(data, start + Long.BYTES)
            : (kind & IPV4) != 0 ? Octets.unsigned(data, start, Integer.BYTES) : 0;
  }

  private static long mix(long value) {
    long product = (value ^ value >>> 32) * 0x9E37_79B9_7F4A_7C15L;
    return product ^ product >>> 29;
  }
}
