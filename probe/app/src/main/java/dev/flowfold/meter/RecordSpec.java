package dev.flowfold.meter;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Template;
import dev.flowfold.ipfix.Times;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the meter's records hold, and what makes two packets one flow. */
public record RecordSpec(
    RecordKind kind, List<MeterField> fields, Set<MeterField> key, @Nullable Section section) {
  private static final List<MeterField> FIVE_TUPLE =
      List.of(
          MeterField.SOURCE_ADDRESS,
          MeterField.DESTINATION_ADDRESS,
          MeterField.PROTOCOL,
          MeterField.SOURCE_PORT,
          MeterField.DESTINATION_PORT);

  private static final List<MeterField> TUNNEL_IDS =
      List.of(MeterField.SEGMENT, MeterField.GRE_KEY, MeterField.GTP_TEID);

  /**
   * Fills in what the user left out. With a key of the user's and no fields, a record has that key
   * in place of the usual header fields.
   *
   * @throws IllegalArgumentException if the choices do not go together
   */
  public static RecordSpec of(
      RecordKind kind, List<MeterField> fields, List<MeterField> key, boolean decapsulates) {
    check(kind, fields, key);
    Set<MeterField> fullKey = new LinkedHashSet<>(key);
    if (key.isEmpty()) {
      fullKey.addAll(FIVE_TUPLE);
      Collections.addAll(fullKey, MeterField.ICMP_TYPE_CODE, MeterField.VLAN);
      // Whoever asks where a flow was seen wants it told apart by that; a biflow spans both ways.
      for (MeterField where : List.of(MeterField.INTERFACE, MeterField.DIRECTION)) {
        if (kind == RecordKind.FLOWS && fields.contains(where)) {
          fullKey.add(where);
        }
      }
      fullKey.addAll(decapsulates ? TUNNEL_IDS : List.of());
    }
    Set<MeterField> chosen = new LinkedHashSet<>(fields.isEmpty() ? key : fields);
    for (MeterField usual : kind.defaultFields()) {
      if (fields.isEmpty() && (key.isEmpty() || usual.role != MeterField.Role.HEADER)) {
        chosen.add(usual);
      }
    }
    if (!decapsulates && fields.isEmpty() && key.isEmpty()) {
      TUNNEL_IDS.forEach(chosen::remove);
    }
    if (chosen.stream().allMatch(field -> field.condition() != 0)) {
      throw new IllegalArgumentException(
          "some packets have none of "
              + chosen
              + "; add a field that all have, such as packetDeltaCount");
    }
    return new RecordSpec(kind, List.copyOf(chosen), fullKey, null);
  }

  /**
   * The same records, each ending in a section of its packet.
   *
   * @throws IllegalArgumentException if they are flows
   */
  public RecordSpec with(Section wanted) {
    if (!kind.isPerPacket()) {
      throw new IllegalArgumentException("a flow has no section; add --records packets");
    }
    return new RecordSpec(kind, fields, key, wanted);
  }

  /** The same records, with what an aggregator needs of flows that come in pieces. */
  public RecordSpec inPieces() {
    Set<MeterField> more = new LinkedHashSet<>(fields);
    Collections.addAll(
        more, MeterField.END_MILLISECONDS, MeterField.INITIATED, MeterField.COMPLETED);
    return kind.isPerPacket() ? this : new RecordSpec(kind, List.copyOf(more), key, section);
  }

  /** The fields that follow those of the meter's words. */
  List<Field> sectionFields() {
    return section == null ? List.of() : section.fields();
  }

  /** The time elements among the fields. */
  public List<Element> times() {
    return fields.stream()
        .map(field -> field.element(0))
        .filter(element -> Times.unitNanos(element.type()) > 0)
        .toList();
  }

  /** Every template that the records can have. */
  public List<Template> templates() {
    List<Template> templates = new ArrayList<>();
    for (int each = 0; each < Words.KINDS; each++) {
      templates.add(new RecordPlan(fields, sectionFields(), each).template());
    }
    return templates;
  }

  boolean uses(MeterField field) {
    return fields.contains(field) || key.contains(field);
  }

  /** How many of the {@link Words} a flow must have. */
  int wordCount() {
    int count = kind == RecordKind.BIFLOWS ? Words.BIFLOW_LENGTH : Words.UNIFLOW_LENGTH;
    for (MeterField field : MeterField.values()) {
      count = uses(field) ? Math.max(count, field.word + 1) : count;
    }
    return count;
  }

  /** Whether a flow is one transport connection, so that TCP's flags can end it. */
  boolean followsConnections() {
    return key.containsAll(FIVE_TUPLE);
  }

  /** For each of the {@link Words}, the bits that are part of the key. */
  long[] keyMask() {
    long[] mask = new long[Words.LENGTH];
    for (MeterField field : key) {
      mask[field.word] |= field.mask << field.shift;
      mask[Words.NETWORK] |= field.condition();
      if (field.isAddress()) {
        mask[field.word - 1] = -1;
        mask[Words.NETWORK] |= Words.IPV6;
      }
    }
    return mask;
  }

  private static void check(RecordKind kind, List<MeterField> fields, List<MeterField> key) {
    for (MeterField field : fields) {
      if (!kind.allows(field)) {
        throw new IllegalArgumentException(
            field
                + " is not a field of --records "
                + kind
                + "; see 'flowfold export --list-fields'");
      }
    }
    for (MeterField field : key) {
      if (kind.isPerPacket()) {
        throw new IllegalArgumentException(
            "--records " + kind + " has no flows; leave out --flow-key");
      }
      if (field.role != MeterField.Role.HEADER) {
        throw new IllegalArgumentException(
            field + " is not read from a packet's headers, so it cannot be in --flow-key");
      }
      if (kind == RecordKind.BIFLOWS && !key.contains(field.opposite())) {
        throw new IllegalArgumentException(
            "a biflow's key must name both ends; add " + field.opposite() + " to --flow-key");
      }
    }
  }
}
