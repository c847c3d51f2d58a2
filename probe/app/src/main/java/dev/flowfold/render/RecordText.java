package dev.flowfold.render;

import dev.flowfold.ipfix.DataType;
import dev.flowfold.ipfix.Template;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A record's fields as names and text that is safe for a terminal. */
final class RecordText {
  private final Map<Template, List<@Nullable String>> names = new HashMap<>();
  private final Text text = new Text();
  private final Values values = new Values(text, Values.Dialect.TERMINAL);

  /** An address of 4 or 16 octets. */
  static String address(byte[] octets) {
    Text text = new Text();
    DataType type = octets.length == Integer.BYTES ? DataType.IPV4_ADDRESS : DataType.IPV6_ADDRESS;
    new Values(text, Values.Dialect.TERMINAL).write(type, octets, 0, octets.length, Map.of());
    return text.cut(0);
  }

  Map<String, String> of(Template template, byte[] data, int offset, Map<Integer, Template> named) {
    Map<String, String> fields = new LinkedHashMap<>();
    List<@Nullable String> nameOfField = FieldNames.cached(names, template, FieldNames::of);
    for (int i = 0, at = offset; i < template.fieldCount(); i++) {
      int value = template.valueStart(data, at, i);
      at = template.fieldEnd(data, at, i);
      String name = nameOfField.get(i);
      if (name != null) {
        values.write(template.field(i).element().type(), data, value, at, named);
        fields.put(name, text.cut(0));
      }
    }
    Sections.decode(fields);
    return fields;
  }
}
