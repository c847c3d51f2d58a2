package dev.flowfold.render;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The names under which a template's fields are shown. */
final class FieldNames {
  private static final int MAX_CACHED = 128;

  private FieldNames() {}

  /**
   * A repeated element is {@code name}, then {@code name#2}. Padding has no name: it is left out.
   */
  static List<@Nullable String> of(Template template) {
    Map<Element, Integer> seen = new HashMap<>();
    List<@Nullable String> names = new ArrayList<>();
    for (Field field : template.fields()) {
      Element element = field.element();
      int nth = seen.merge(element, 1, Integer::sum);
      names.add(
          element.is(Iana.PADDING_OCTETS) ? null : element.name() + (nth == 1 ? "" : "#" + nth));
    }
    return names;
  }

  /** What a renderer has derived from a template, kept for a bounded number of them. */
  static <T> T cached(Map<Template, T> cache, Template template, Function<Template, T> derive) {
    if (cache.size() >= MAX_CACHED) {
      cache.clear();
    }
    return cache.computeIfAbsent(template, derive);
  }
}
