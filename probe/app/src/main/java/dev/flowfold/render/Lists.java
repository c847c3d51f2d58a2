package dev.flowfold.render;

import dev.flowfold.ipfix.DataType;
import dev.flowfold.ipfix.StructuredData;
import dev.flowfold.ipfix.Template;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes structured data (RFC 6313) as JSON: {@code {"semantic":"allOf","items":[{…},{…}]}}. A list
 * that cannot be taken apart is written in hex.
 */
final class Lists {
  private static final List<String> SEMANTICS =
      List.of("noneOf", "exactlyOneOf", "oneOrMoreOf", "allOf", "ordered");

  /** Items of many empty fields could make a small list an enormous text. */
  private static final int MAX_TEXT_OCTETS = 1 << 20;

  private static final int MAX_TEXT_AN_OCTET = 128;

  private final Text out = new Text();
  private final Values values = new Values(out, Values.Dialect.JSON);
  private final byte[] data;
  private final Map<Integer, Template> templates;
  private int depth;
  private int maxText;

  Lists(byte[] data, Map<Integer, Template> templates) {
    this.data = data;
    this.templates = templates;
  }

  String json(DataType type, int from, int to) {
    maxText = Math.min(MAX_TEXT_OCTETS, MAX_TEXT_AN_OCTET * (to - from + 4));
    list(type, from, to);
    return out.cut(0);
  }

  private void list(DataType type, int from, int to) {
    int mark = out.length();
    boolean whole = from < to && depth < StructuredData.MAX_DEPTH;
    if (whole) {
      int semantic = data[from] & 0xFF;
      out.add("{\"semantic\":\"")
          .add(semantic < SEMANTICS.size() ? SEMANTICS.get(semantic) : "undefined")
          .add("\",\"items\":[");
      int first = out.length();
      depth++;
      whole =
          StructuredData.read(
              type,
              data,
              from,
              to,
              templates::get,
              (id, template, start, end) -> items(template, start, end, first));
      depth--;
      out.add("]}");
    }
    if (!whole || out.length() > maxText) {
      out.truncate(mark);
      values.write(DataType.OCTET_ARRAY, data, from, to, templates);
    }
  }

  private void items(Template template, int from, int to, int first) {
    List<@Nullable String> names = FieldNames.of(template);
    for (int at = from; at < to && out.length() <= maxText; ) {
      out.add(out.length() == first ? "{" : ",{");
      int empty = out.length();
      for (int i = 0; i < template.fieldCount(); i++) {
        DataType type = template.field(i).element().type();
        int value = template.valueStart(data, at, i);
        at = template.fieldEnd(data, at, i);
        if (names.get(i) != null) {
          out.add((out.length() == empty ? "\"" : ",\"") + names.get(i) + "\":");
          if (type.isList()) {
            list(type, value, at);
          } else {
            values.write(type, data, value, at, templates);
          }
        }
      }
      out.add('}');
    }
  }
}
