package dev.flowfold.fold;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** What a stream's options records have said that restricts how its other records may travel. */
final class Bearings {
  private static final int MAX_REMEMBERED = 1 << 16;

  private final Set<Long> describedTemplates = new HashSet<>();
  private final Set<Integer> domainsWithInitTime = new HashSet<>();
  private final Map<Long, Integer> lastUnderId = new HashMap<>();

  void learnFrom(Batch options) {
    Template template = options.template();
    int domain = options.series().domain();
    if (template.has(Iana.SYSTEM_INIT_TIME_MILLISECONDS)
        && domainsWithInitTime.size() < MAX_REMEMBERED) {
      domainsWithInitTime.add(domain);
    }
    int index = template.indexOf(Iana.TEMPLATE_ID);
    for (int at = 0; index >= 0 && at < options.length(); at = options.next(at)) {
      if (describedTemplates.size() < MAX_REMEMBERED) {
        describedTemplates.add(key(domain, (int) template.unsigned(options.data(), at, index)));
      }
    }
  }

  /** Whether options records refer to the series' template by its id, and so to its positions. */
  boolean isDescribed(Series series) {
    return series.templateId() != 0
        && !describedTemplates.isEmpty()
        && describedTemplates.contains(key(series.domain(), series.templateId()));
  }

  /** Whether the series' template id is new, or last stood for another template. */
  boolean changesTemplate(Series series) {
    if (series.templateId() == 0) {
      return false;
    }
    if (lastUnderId.size() == MAX_REMEMBERED) {
      lastUnderId.clear();
    }
    // Only the hash is kept, since a template can be large.
    Integer hash = series.received().fingerprint();
    return !hash.equals(lastUnderId.put(key(series.domain(), series.templateId()), hash));
  }

  /**
   * Whether the records' times count from their message's Export Time; or are uptimes of a device
   * that has not said when it started, which only that time can anchor.
   */
  boolean needsExportTime(Series series) {
    Template template = series.template();
    if (hasDeltaTimes(template)) {
      return true;
    }
    for (Template inside : series.namedTemplates().values()) {
      if (template.hasLists() && hasDeltaTimes(inside)) {
        return true;
      }
    }
    return (template.has(Iana.FLOW_START_SYS_UP_TIME) || template.has(Iana.FLOW_END_SYS_UP_TIME))
        && !template.has(Iana.SYSTEM_INIT_TIME_MILLISECONDS)
        && !domainsWithInitTime.contains(series.domain());
  }

  private static boolean hasDeltaTimes(Template template) {
    for (int i = 0; i < template.fieldCount(); i++) {
      Element element = template.field(i).element();
      if ((element.enterprise() == 0 || element.enterprise() == Element.REVERSE_ENTERPRISE)
          && (element.id() == Iana.FLOW_START_DELTA_MICROSECONDS
              || element.id() == Iana.FLOW_END_DELTA_MICROSECONDS)) {
        return true;
      }
    }
    return false;
  }

  private static long key(int domain, int templateId) {
    return (long) domain << 16 | (templateId & 0xFFFF);
  }
}
