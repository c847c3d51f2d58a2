package dev.flowfold.fold;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The choices in laying out a record or a definition under a plan. There is a slot for each run and
 * each field, a run's slot coming before those inside it. A <i>shape</i> gives each slot a level:
 * the width of an integer or an id, {@link #IN_LINE} for a run without an id, or 0 for a field that
 * never changes. A higher level can always stand in for a lower.
 */
final class Slots {
  static final byte IN_LINE = Byte.MAX_VALUE;

  private static final Element COMMON_PROPERTIES_ID = Element.of(0, Iana.COMMON_PROPERTIES_ID);

  /**
   * @param run the run, or null if the slot is a field
   * @param next the slot after this one and all inside it
   */
  record Slot(@Nullable SharedRun run, int field, int next) {}

  private final Template plain;
  private final Slot[] slots;
  private final int scopeCount;

  private Slots(Template plain, List<Slot> slots, int scopeCount) {
    this.plain = plain;
    this.slots = slots.toArray(new Slot[0]);
    this.scopeCount = scopeCount;
  }

  static Slots ofRecords(Template plain, List<SharedRun> runs) {
    List<Slot> slots = new ArrayList<>();
    add(0, plain.fieldCount(), runs, slots);
    return new Slots(plain, slots, plain.scopeCount());
  }

  /** A definition is its own id, as the scope, and then what the run holds. */
  static Slots ofDefinitions(Template plain, SharedRun run) {
    List<Slot> slots = new ArrayList<>();
    slots.add(new Slot(run, run.run.from(), 1));
    add(run.run.from(), run.run.to(), run.inner, slots);
    return new Slots(plain, slots, 1);
  }

  static Field idField(int width) {
    return new Field(COMMON_PROPERTIES_ID, width);
  }

  int size() {
    return slots.length;
  }

  Slot get(int index) {
    return slots[index];
  }

  Field plainField(int index) {
    return plain.field(slots[index].field);
  }

  /** Whether a field keeps its width because too little may follow it. */
  boolean staysWhole(int index) {
    int wanted = Narrowing.octetsWantedAfter(plainField(index));
    for (int i = index + 1; wanted > 0 && i < slots.length; i = slots[i].next) {
      Field field = plainField(i);
      boolean shrinks = slots[i].run != null || field.isVariable() || Narrowing.isPossible(field);
      wanted -= shrinks ? 1 : field.length();
    }
    return wanted > 0;
  }

  /** The slot that follows on the wire, where what is behind an id does not appear. */
  int after(int index, byte[] shape) {
    return shape[index] == IN_LINE ? index + 1 : slots[index].next;
  }

  /** Whether a record that needs one shape can go out in the other. */
  boolean covers(byte[] shape, byte[] needed) {
    for (int i = 0; i < slots.length; i = after(i, shape)) {
      if (shape[i] < needed[i]) {
        return false;
      }
    }
    return true;
  }

  /** Whether one shape would put in line a named set that the other has behind an id. */
  boolean differOnNamedSet(byte[] a, byte[] b) {
    for (int i = 0; i < slots.length; i++) {
      SharedRun run = slots[i].run;
      if (run != null && run.named && (a[i] == IN_LINE) != (b[i] == IN_LINE)) {
        return true;
      }
    }
    return false;
  }

  /** Octets of a record of that shape; those of variable-length fields are an average. */
  double octets(byte[] shape, Widths widths) {
    double octets = 0;
    for (int i = 0; i < slots.length; i = after(i, shape)) {
      if (shape[i] != IN_LINE) {
        octets += shape[i] > 0 ? shape[i] : unchanged(i, widths);
      }
    }
    return octets;
  }

  int specifierOctets(byte[] shape) {
    int octets = 0;
    for (int i = 0; i < slots.length; i = after(i, shape)) {
      if (shape[i] != IN_LINE) {
        octets += slots[i].run != null ? 4 : plainField(i).specifierLength();
      }
    }
    return octets;
  }

  Template template(byte[] shape) {
    List<Field> fields = new ArrayList<>();
    for (int i = 0; i < slots.length; i = after(i, shape)) {
      if (slots[i].run == null) {
        fields.add(shape[i] > 0 ? new Field(plainField(i).element(), shape[i]) : plainField(i));
      } else if (shape[i] != IN_LINE) {
        fields.add(idField(shape[i]));
      }
    }
    return new Template(scopeCount, fields);
  }

  private double unchanged(int index, Widths widths) {
    Field field = plainField(index);
    return field.isVariable() ? widths.mean(slots[index].field) : field.length();
  }

  private static void add(int from, int to, List<SharedRun> runs, List<Slot> slots) {
    int field = from;
    for (SharedRun shared : runs) {
      add(field, shared.run.from(), List.of(), slots);
      field = shared.run.to();
      int inside = field - shared.run.from() + shared.inner.size();
      slots.add(new Slot(shared, shared.run.from(), slots.size() + 1 + inside));
      add(shared.run.from(), field, shared.inner, slots);
    }
    for (; field < to; field++) {
      slots.add(new Slot(null, field, slots.size() + 1));
    }
  }
}
