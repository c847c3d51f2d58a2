package dev.flowfold.select;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Something bound to a template, for each version of IP that its records may be of. Some exporters
 * put both versions' addresses in every record, the unused ones zero; those are then not to be
 * seen.
 */
public final class ByVersion<T> {
  private static final Element PADDING = Element.named("paddingOctets");

  private final Template template;
  private final int[] ipv4;
  private final int[] ipv6;
  private final List<T> bound;

  public ByVersion(Template template, Function<Template, T> bind) {
    this.template = template;
    ipv4 = indexes("sourceIPv4Address", "destinationIPv4Address");
    ipv6 = indexes("sourceIPv6Address", "destinationIPv6Address");
    bound =
        ipv4.length == 0 || ipv6.length == 0
            ? List.of(bind.apply(template))
            : List.of(bind.apply(template), bind.apply(without(ipv6)), bind.apply(without(ipv4)));
  }

  public List<T> all() {
    return bound;
  }

  public T of(byte[] data, int record) {
    return bound.get(
        bound.size() == 1
            ? 0
            : areZero(ipv6, data, record) ? 1 : areZero(ipv4, data, record) ? 2 : 0);
  }

  private int[] indexes(String source, String destination) {
    int first = template.indexOf(source);
    int second = template.indexOf(destination);
    return first >= 0 && second >= 0
        ? new int[] {first, second}
        : first < 0 && second < 0 ? new int[0] : new int[] {Math.max(first, second)};
  }

  private Template without(int[] indexes) {
    List<Field> fields = new ArrayList<>(template.fields());
    for (int index : indexes) {
      fields.set(index, new Field(PADDING, fields.get(index).length()));
    }
    return new Template(template.scopeCount(), fields);
  }

  private boolean areZero(int[] indexes, byte[] data, int record) {
    for (int index : indexes) {
      int start = template.fieldStart(data, record, index);
      int end = template.fieldEnd(data, start, index);
      for (int at = template.valueStart(data, start, index); at < end; at++) {
        if (data[at] != 0) {
          return false;
        }
      }
    }
    return true;
  }
}
