package dev.flowfold.render;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Template;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One JSON object a line, with a record's fields in their order. */
final class JsonRenderer implements Renderer {
  private static final int BUFFER_OCTETS = 64 * 1024;

  private final Map<Template, byte[][]> keys = new HashMap<>();
  private final Text text = new Text();
  private final Values values = new Values(text, Values.Dialect.JSON);
  private final OutputStream out;

  JsonRenderer(OutputStream out) {
    this.out = out;
  }

  @Override
  public void accept(Batch batch) {
    Template template = batch.template();
    byte[][] keyOfField = FieldNames.cached(keys, template, JsonRenderer::keys);
    Map<Integer, Template> named = batch.series().namedTemplates();
    byte[] data = batch.data();
    for (int at = 0; at < batch.length(); ) {
      text.add('{');
      for (int i = 0; i < keyOfField.length; i++) {
        int value = template.valueStart(data, at, i);
        at = template.fieldEnd(data, at, i);
        if (keyOfField[i].length > 0) {
          text.add(keyOfField[i]);
          values.write(template.field(i).element().type(), data, value, at, named);
        }
      }
      text.add('}').add('\n');
      if (text.length() >= BUFFER_OCTETS) {
        flush();
      }
    }
  }

  @Override
  public void flush() {
    text.drainTo(out);
  }

  /** For each field, all that precedes its value; nothing if it is left out. */
  private static byte[][] keys(Template template) {
    List<@Nullable String> names = FieldNames.of(template);
    byte[][] keys = new byte[names.size()][];
    String separator = "";
    for (int i = 0; i < keys.length; i++) {
      String name = names.get(i);
      keys[i] = (name == null ? "" : separator + '"' + name + "\":").getBytes(US_ASCII);
      separator = name == null ? separator : ",";
    }
    return keys;
  }
}
