package dev.flowfold.ipfix;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Takes apart the lists of RFC 6313. A list is read as groups of like records. */
public final class StructuredData {
  /** How deeply lists may nest before they are left as opaque octets. */
  public static final int MAX_DEPTH = 8;

  /** What a list holds. */
  public interface Visitor {
    /**
     * Records that lie end to end. A basicList gives one group, of one-field records and with
     * template id 0.
     */
    void group(int templateId, Template template, int from, int to);
  }

  private StructuredData() {}

  /**
   * Visits the list between {@code from} and {@code to}, whose first octet is its semantic.
   *
   * @return false if the list is malformed or names an unknown template
   */
  public static boolean read(
      DataType type,
      byte[] data,
      int from,
      int to,
      IntFunction<@Nullable Template> templates,
      Visitor visitor) {
    int at = from + 1;
    if (type == DataType.BASIC_LIST) {
      return basicList(data, at, to, visitor);
    }
    if (type == DataType.SUB_TEMPLATE_LIST) {
      return at + 2 <= to && group(Octets.u16(data, at), data, at + 2, to, templates, visitor);
    }
    while (at + 4 <= to) {
      int end = at + Math.max(4, Octets.u16(data, at + 2));
      if (end > to || !group(Octets.u16(data, at), data, at + 4, end, templates, visitor)) {
        return false;
      }
      at = end;
    }
    return at == to;
  }

  /** Adds to {@code found} every known template that the lists of these records name. */
  public static void findTemplates(
      Template template,
      byte[] data,
      int from,
      int to,
      IntFunction<@Nullable Template> templates,
      Map<Integer, Template> found) {
    new Search(data, templates, found).group(0, template, from, to);
  }

  private static boolean basicList(byte[] data, int at, int to, Visitor visitor) {
    boolean vendor = at + 4 <= to && (Octets.u16(data, at) & Message.ENTERPRISE_BIT) != 0;
    int content = at + (vendor ? 8 : 4);
    if (content > to) {
      return false;
    }
    Element element =
        Element.of(
            vendor ? Octets.i32(data, at + 4) : 0, Octets.u16(data, at) & ~Message.ENTERPRISE_BIT);
    Template template = new Template(0, List.of(new Field(element, Octets.u16(data, at + 2))));
    return visitWhole(0, template, data, content, to, visitor);
  }

  private static boolean group(
      int id,
      byte[] data,
      int from,
      int to,
      IntFunction<@Nullable Template> templates,
      Visitor visitor) {
    Template template = templates.apply(id);
    return template == null ? from == to : visitWhole(id, template, data, from, to, visitor);
  }

  private static boolean visitWhole(
      int id, Template template, byte[] data, int from, int to, Visitor visitor) {
    for (int at = from; at < to; ) {
      int end = template.recordEnd(data, at, to);
      if (end <= at) {
        return false;
      }
      at = end;
    }
    visitor.group(id, template, from, to);
    return true;
  }

  private static final class Search implements Visitor {
    private final byte[] data;
    private final IntFunction<@Nullable Template> templates;
    private final Map<Integer, Template> found;
    private int depth;

    Search(byte[] data, IntFunction<@Nullable Template> templates, Map<Integer, Template> found) {
      this.data = data;
      this.templates = templates;
      this.found = found;
    }

    @Override
    public void group(int templateId, Template template, int from, int to) {
      if (templateId != 0) {
        found.put(templateId, template);
      }
      if (depth == MAX_DEPTH || !template.hasLists()) {
        return;
      }
      depth++;
      for (int at = from; at < to; ) {
        for (int i = 0; i < template.fieldCount(); i++) {
          DataType type = template.field(i).element().type();
          int end = template.fieldEnd(data, at, i);
          if (type.isList()) {
            read(type, data, template.valueStart(data, at, i), end, templates, this);
          }
          at = end;
        }
      }
      depth--;
    }
  }
}
