package dev.flowfold.fold;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Template;
import java.util.HashMap;
import java.util.Map;

/** Which runs of a template's fields may become a set of common properties. */
final class Shareable {
  /** The most fields in a run, so that its template fits the smallest datagram. */
  static final int MAX_FIELDS = 64;

  /** For each field, the last place at which a run that contains it may begin; -1 if none. */
  private final int[] latestStart;

  Shareable(Template template) {
    latestStart = new int[template.fieldCount()];
    Map<Element, Integer> firstUse = new HashMap<>();
    for (int i = 0; i < latestStart.length; i++) {
      Element element = template.field(i).element();
      // A repeated element goes only with its first use: two sets must not share one (7.1).
      firstUse.putIfAbsent(element, i);
      latestStart[i] =
          i < template.scopeCount() || needsContext(element) ? -1 : firstUse.get(element);
    }
  }

  /** Whether a run that starts at {@code from} may take in that field. */
  boolean extendsTo(int from, int field) {
    return from <= latestStart[field] && field - from < MAX_FIELDS;
  }

  boolean allows(int from, int to) {
    for (int field = from; field < to; field++) {
      if (!extendsTo(from, field)) {
        return false;
      }
    }
    return true;
  }

  /** These mean something only beside their own message's templates or Export Time. */
  private static boolean needsContext(Element element) {
    return element.type().isList()
        || element.is(Iana.TEMPLATE_ID)
        || element.is(Iana.FLOW_START_DELTA_MICROSECONDS)
        || element.is(Iana.FLOW_END_DELTA_MICROSECONDS);
  }
}
