package dev.flowfold.aggregate;

import dev.flowfold.ipfix.DataType;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.OwnElement;
import dev.flowfold.ipfix.Template;
import dev.flowfold.ipfix.VariableLength;
import dev.flowfold.notation.Elements;
import dev.flowfold.notation.Prefix;
import dev.flowfold.notation.Quantity;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One part of a key: a field as it is, an address cut to a prefix, or what a table says of an
 * address.
 */
public final class KeyPart {
  static final int MOST = 32;

  /** The part, bound to a template that has what it needs. */
  interface Reader {
    /** What it writes, as the aggregated record has it. */
    List<Field> fields();

    /** Returns where it ends. There is room for {@link Octets#append}. */
    int write(byte[] data, int record, byte[] key, int at);
  }

  final List<Element> elements;
  private final List<Integer> prefixLengths;
  private final @Nullable AddressTable table;

  private KeyPart(
      List<Element> elements, List<Integer> prefixLengths, @Nullable AddressTable table) {
    this.elements = elements;
    this.prefixLengths = prefixLengths;
    this.table = table;
  }

  /**
   * Reads a list such as {@code sourceAddress/24/48,protocolIdentifier}, or {@code none}.
   *
   * @param table where AS numbers and labels are looked up, or null to take them from the records
   * @throws IllegalArgumentException if it is miswritten
   */
  public static List<KeyPart> parse(String text, @Nullable AddressTable table) {
    List<KeyPart> parts = new ArrayList<>();
    for (String name : text.split(",", -1)) {
      if (!name.isBlank() && !name.strip().equalsIgnoreCase("none")) {
        parts.add(one(name.strip(), table));
      }
    }
    if (parts.size() > MOST) {
      throw new IllegalArgumentException("there are more than " + MOST + " fields; leave some out");
    }
    return parts;
  }

  private static KeyPart one(String text, @Nullable AddressTable table) {
    List<String> words =
        Character.isDigit(text.charAt(0)) ? List.of(text) : List.of(text.split("/", -1));
    List<Element> elements = Elements.named(words.get(0));
    Element first = elements.get(0);
    if (first.type().isList()
        || first.is(Iana.COMMON_PROPERTIES_ID)
        || first.name().matches("flow(Start|End)Milliseconds|originalFlows.*|deltaFlowCount")) {
      throw new IllegalArgumentException(first + " cannot be part of a key; leave it out");
    }
    List<Integer> lengths = new ArrayList<>();
    if (words.size() > 1) {
      if (words.size() - 1 != elements.size()
          || !(first.type() == DataType.IPV4_ADDRESS || first.type() == DataType.IPV6_ADDRESS)) {
        throw new IllegalArgumentException(
            "'"
                + text
                + "' is no prefix; write sourceIPv4Address/24, or sourceAddress/24/48 for both"
                + " versions");
      }
      for (Element element : elements) {
        lengths.add(
            (int)
                Quantity.count(
                    words.get(lengths.size() + 1),
                    0,
                    (long) Byte.SIZE * element.type().fullLength()));
      }
    }
    boolean looksUp = canBeLookedUp(first);
    if (looksUp && table != null) {
      table.check(first.type() == DataType.STRING);
    }
    return new KeyPart(elements, lengths, looksUp ? table : null);
  }

  boolean canBeLookedUp() {
    return canBeLookedUp(elements.get(0));
  }

  private static boolean canBeLookedUp(Element element) {
    return element.name().matches("bgp(Source|Destination)AsNumber|(source|destination)Label");
  }

  public boolean usesTable() {
    return table != null;
  }

  /** Whether records of that template have what it needs. */
  boolean isIn(Template template) {
    return bind(template) != null;
  }

  /** The element in which a count of its distinct values goes out. */
  Element distinctElement() {
    String name =
        elements.size() > 1 ? elements.get(0).name().replace("IPv4", "IP") : elements.get(0).name();
    boolean named =
        prefixLengths.isEmpty()
            && name.matches("(source|destination)(IP(v[46])?Address|TransportPort)");
    return named ? Element.named("distinctCountOf" + name) : OwnElement.DISTINCT.element();
  }

  /** Null if the template lacks it. */
  @Nullable Reader bind(Template template) {
    if (table != null) {
      Reader found = lookUp(template, table);
      if (found != null) {
        return found;
      }
    }
    int[] indexes = elements.stream().mapToInt(template::indexOf).toArray();
    for (int i = 0; i < indexes.length; i++) {
      boolean tooLong =
          indexes[i] >= 0
              && !template.field(indexes[i]).isVariable()
              && template.field(indexes[i]).length() > Keys.MAX_VALUE_OCTETS;
      indexes[i] = tooLong && elements.get(i).type() != DataType.STRING ? -1 : indexes[i];
    }
    Reader first = indexes[0] < 0 ? null : copy(template, indexes[0], 0);
    Reader second = indexes.length < 2 || indexes[1] < 0 ? null : copy(template, indexes[1], 1);
    if (first == null || second == null) {
      return first == null ? second : first;
    }
    // A translator's records have addresses of both versions.
    List<Field> both = Stream.concat(first.fields().stream(), second.fields().stream()).toList();
    return new Bound(
        both,
        (data, record, key, at) ->
            second.write(data, record, key, first.write(data, record, key, at)));
  }

  @Override
  public String toString() {
    return elements.size() > 1
        ? elements.get(0).name().replace("IPv4", "")
        : elements.get(0).name();
  }

  private interface Writing {
    int write(byte[] data, int record, byte[] key, int at);
  }

  private record Bound(List<Field> fields, Writing writing) implements Reader {
    @Override
    public int write(byte[] data, int record, byte[] key, int at) {
      return writing.write(data, record, key, at);
    }
  }

  private record Copy(List<Field> fields, Template template, int index, int length)
      implements Reader {
    @Override
    public int write(byte[] data, int record, byte[] key, int at) {
      if (length <= Long.BYTES) {
        Octets.append(key, at, length, template.unsigned(data, record, index));
      } else {
        System.arraycopy(data, template.fieldStart(data, record, index), key, at, length);
      }
      return at + length;
    }
  }

  private Reader copy(Template template, int index, int version) {
    Field field = template.field(index);
    Element element = elements.get(version);
    if (field.isVariable() || element.type() == DataType.STRING) {
      return new Bound(
          List.of(new Field(element, Field.VARIABLE)),
          (data, record, key, at) -> copyVariable(template, index, data, record, key, at));
    }
    // An integer that was sent too wide must still meet its equals.
    int length =
        field.isResizable() && element.type().fullLength() <= Long.BYTES
            ? element.type().fullLength()
            : field.length();
    Copy copy = new Copy(List.of(new Field(element, length)), template, index, length);
    boolean saysLength = element.name().matches("(source|destination)IPv[46]Address");
    boolean isPrefix =
        saysLength
            && isAggregate(template)
            && template.indexOf(element.name().replace("Address", "PrefixLength")) >= 0;
    if ((prefixLengths.isEmpty() && !isPrefix) || length != element.type().fullLength()) {
      return copy;
    }
    int bits = prefixLengths.isEmpty() ? Byte.SIZE * length : prefixLengths.get(version);
    List<Field> fields =
        saysLength
            ? List.of(field, Field.of(element.name().replace("Address", "PrefixLength")))
            : List.of(field);
    int earlier = isPrefix ? template.indexOf(fields.get(1).element()) : -1;
    return new Bound(
        fields,
        (data, record, key, at) -> {
          int end = copy.write(data, record, key, at);
          Prefix.mask(key, at, length, bits);
          key[end] =
              (byte)
                  (earlier < 0
                      ? bits
                      : Math.min(bits, template.unsigned(data, record, earlier) & 0xFF));
          return saysLength ? end + 1 : end;
        });
  }

  /** In an aggregate, a prefix length is the address's own. In a router's flow it is a route's. */
  private static boolean isAggregate(Template template) {
    return template.indexOf("originalFlowsPresent") >= 0;
  }

  /** A text is the same with or without the zeros that fill out a fixed field. */
  private static int copyVariable(
      Template template, int index, byte[] data, int record, byte[] key, int at) {
    int start = template.fieldStart(data, record, index);
    int from = template.valueStart(data, start, index);
    int to = template.fieldEnd(data, start, index);
    while (template.field(index).element().type() == DataType.STRING
        && to > from
        && data[to - 1] == 0) {
      to--;
    }
    int length = Math.min(to - from, Keys.MAX_VALUE_OCTETS);
    int value = VariableLength.putPrefix(key, at, length);
    System.arraycopy(data, from, key, value, length);
    return value + length;
  }

  private @Nullable Reader lookUp(Template template, AddressTable addresses) {
    Element element = elements.get(0);
    String side =
        element.name().toLowerCase(Locale.ROOT).contains("source") ? "source" : "destination";
    int[] indexes =
        Elements.named(side + "Address").stream()
            .map(Field::of)
            .mapToInt(template.fields()::indexOf)
            .filter(index -> index >= 0)
            .toArray();
    if (indexes.length == 0) {
      return null;
    }
    return new Bound(
        List.of(Field.of(element)),
        (data, record, key, at) -> {
          int index = indexes[0];
          AddressTable.Entry entry =
              addresses.find(
                  data, template.fieldStart(data, record, index), template.field(index).length());
          if (element.type() == DataType.STRING) {
            return VariableLength.put(key, at, entry.label);
          }
          Octets.put32(key, at, (int) entry.asNumber);
          return at + Integer.BYTES;
        });
  }
}
