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
    /** Eight octets from some way into a field, of which the next step overwrites any too many. */
    WORD,
    COPY,
    RESIZE,
    ID
  }

  /** A {@code COPY} is of one whole field. */
  private record Step(Action action, int field, int skip, int width, @Nullable SharedRun run) {}

  private static final int MOST_IN_WORDS = 32;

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

  /** Writes a row's record into {@code target}, and returns where it ends. */
  int encode(Rows rows, int row, Census census, byte[] target, int start) {
    byte[] data = rows.data();
    int at = start;
    for (Step step : steps) {
      if (step.action == Action.WORD) {
        Octets.put64(target, at, Octets.i64(data, rows.start(row, step.field) + step.skip));
        at += step.width;
      } else if (step.run != null) {
        Octets.append(target, at, step.width, census.idOf(step.run, row));
        at += step.width;
      } else {
        at += transfer(step, rows, row, target, at);
      }
    }
    return at;
  }

  private static int transfer(Step step, Rows rows, int row, byte[] target, int at) {
    int from = rows.start(row, step.field);
    int length = rows.start(row, step.field + 1) - from;
    if (step.action == Action.COPY) {
      System.arraycopy(rows.data(), from, target, at, length);
      return length;
    }
    DataType type = rows.template().field(step.field).element().type();
    ReducedSize.resize(type, rows.data(), from, length, target, at, step.width);
    return step.width;
  }

  private static void addField(int index, Field field, int width, List<Step> steps) {
    if (width > 0 && width != field.length()) {
      boolean dropsOctets = field.element().type() != DataType.FLOAT64 && width <= Long.BYTES;
      steps.add(
          new Step(
              dropsOctets ? Action.WORD : Action.RESIZE,
              index,
              field.length() - width,
              width,
              null));
    } else if (field.length() > MOST_IN_WORDS) {
      steps.add(new Step(Action.COPY, index, 0, 0, null));
    } else {
      for (int skip = 0; skip < field.length(); skip += Long.BYTES) {
        steps.add(
            new Step(Action.WORD, index, skip, Math.min(Long.BYTES, field.length() - skip), null));
      }
    }
  }
}
