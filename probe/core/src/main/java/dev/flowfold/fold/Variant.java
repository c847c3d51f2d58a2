package dev.flowfold.fold;

import dev.flowfold.ipfix.DataType;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.ReducedSize;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One shape as a template on the wire, and the steps that turn a plain row into its record. */
final class Variant {
  private enum Action {
    COPY,
    NARROW,
    RESIZE,
    ID
  }

  /** A {@code COPY} covers the fields from {@code field} to {@code endField}. */
  private record Step(Action action, int field, int endField, int width, @Nullable SharedRun run) {}

  final byte[] shape;
  final Template template;

  /** The runs whose ids its records hold. */
  final SharedRun[] references;

  /** Octets a record that its integers' widths save, whether in line or in a definition. */
  final int narrowing;

  private final Step[] steps;

  Variant(Slots slots, byte[] shape) {
    this.shape = shape;
    this.template = slots.template(shape);
    List<Step> compiled = new ArrayList<>();
    List<SharedRun> referred = new ArrayList<>();
    for (int i = 0; i < slots.size(); i = slots.after(i, shape)) {
      SharedRun run = slots.get(i).run();
      if (run == null) {
        addField(slots.get(i).field(), slots.plainField(i), shape[i], compiled);
      } else if (shape[i] != Slots.IN_LINE) {
        compiled.add(new Step(Action.ID, 0, 0, shape[i], run));
        referred.add(run);
      }
    }
    int saved = 0;
    for (int i = 0; i < slots.size(); i++) {
      saved +=
          slots.get(i).run() == null && shape[i] > 0 ? slots.plainField(i).length() - shape[i] : 0;
    }
    this.narrowing = saved;
    this.steps = compiled.toArray(new Step[0]);
    this.references = referred.toArray(new SharedRun[0]);
  }

  /** Writes a row's record at the start of {@code target}, and returns its length. */
  int encode(Rows rows, int row, Census census, byte[] target) {
    byte[] data = rows.data();
    int at = 0;
    for (Step step : steps) {
      int width = step.width;
      if (step.run != null) {
        Octets.append(target, at, width, census.idOf(step.run, row));
      } else {
        int from = rows.start(row, step.field);
        int length = rows.start(row, step.endField) - from;
        if (step.action == Action.NARROW) {
          Octets.put64(target, at, Octets.i64(data, from + length - width));
        } else if (step.action == Action.RESIZE) {
          DataType type = rows.template().field(step.field).element().type();
          ReducedSize.resize(type, data, from, length, target, at, width);
        } else if (length <= Long.BYTES) {
          width = length;
          Octets.put64(target, at, Octets.i64(data, from));
        } else {
          width = length;
          System.arraycopy(data, from, target, at, length);
        }
      }
      at += width;
    }
    return at;
  }

  private static void addField(int index, Field field, int width, List<Step> steps) {
    if (width > 0 && width != field.length()) {
      boolean dropsOctets = field.element().type() != DataType.FLOAT64 && width <= Long.BYTES;
      steps.add(
          new Step(dropsOctets ? Action.NARROW : Action.RESIZE, index, index + 1, width, null));
      return;
    }
    int last = steps.size() - 1;
    boolean joins = last >= 0 && steps.get(last).action == Action.COPY;
    steps.add(new Step(Action.COPY, joins ? steps.remove(last).field : index, index + 1, 0, null));
  }
}
