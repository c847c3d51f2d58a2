package dev.flowfold.ipfix;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the records of a batch have in common. A source hands out the same instance for as long as
 * none of it changes, so a stage can keep what it derives from one.
 *
 * @param domain the Observation Domain id, unsigned
 * @param template the records' layout, always {@link Template#plain plain}
 * @param templateId the id under which they were received; 0 if they were made or unfolded here
 * @param received the same fields at the lengths at which they were received
 * @param namedTemplates the templates that values in the records name by id, as received: those of
 *     structured data (RFC 6313), and those that options records describe
 */
public record Series(
    Origin origin,
    int domain,
    Template template,
    int templateId,
    Template received,
    Map<Integer, Template> namedTemplates) {

  /** A series of records that were not received as they are. */
  public static Series of(Origin origin, int domain, Template template) {
    return new Series(origin, domain, template, 0, template, Map.of());
  }

  /** The same with one more field at the end of each record. */
  public Series with(Field more) {
    return new Series(
        origin, domain, template.with(more), templateId, received.with(more), namedTemplates);
  }

  /** The fields of all its templates, which is what it takes in memory. */
  public int fieldCount() {
    int fields = template.fieldCount();
    for (Template named : namedTemplates.values()) {
      fields += named.fieldCount();
    }
    return fields;
  }

  // Written out because the generated methods are slow to link at start-up.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Series that
        && origin.equals(that.origin)
        && domain == that.domain
        && templateId == that.templateId
        && received.equals(that.received)
        && namedTemplates.equals(that.namedTemplates);
  }

  @Override
  public int hashCode() {
    return (domain * 31 + templateId) * 31 + template.hashCode();
  }
}
