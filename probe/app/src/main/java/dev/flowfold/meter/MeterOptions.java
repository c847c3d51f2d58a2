package dev.flowfold.meter;

import dev.flowfold.ipfix.Element;
import dev.flowfold.select.PacketSelection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * How to meter.
 *
 * @param decapDepth how many tunnels, one inside another, to look into
 * @param keepOrder whether records of different templates must leave in the order they were made
 */
public record MeterOptions(
    RecordSpec records,
    PacketSelection selection,
    int domain,
    CacheOptions cache,
    DigestOptions digest,
    int decapDepth,
    boolean keepOrder) {
  public static final int MAX_DECAP_DEPTH = 8;

  /** The options for one of that many meters, which together keep to the limit on flows. */
  public MeterOptions sharedAmong(int meters, int number) {
    return new MeterOptions(
        records,
        selection.forThread(number),
        domain,
        cache.sharedAmong(meters, number),
        digest,
        decapDepth,
        keepOrder);
  }

  /** Whether a record, the key or a selector has that field. */
  public boolean uses(MeterField field) {
    return records.uses(field) || matchedFields().contains(field);
  }

  /** How much must be captured after the IP headers. */
  public int payloadOctets() {
    Section section = records.section();
    return Math.max(
        Math.max(digest.octets(), selection.payloadOctets()),
        section == null ? 0 : section.octets());
  }

  /**
   * The fields that selectors match by.
   *
   * @throws IllegalArgumentException if a packet has no such field
   */
  public List<MeterField> matchedFields() {
    Set<MeterField> fields = new LinkedHashSet<>();
    for (Element element : selection.elements()) {
      MeterField field = MeterField.named(element.name());
      if (!RecordKind.PACKETS.allows(field)) {
        throw new IllegalArgumentException(
            field + " belongs to a flow, not to a packet; match it with --select-flows");
      }
      fields.add(field);
    }
    return List.copyOf(fields);
  }
}
