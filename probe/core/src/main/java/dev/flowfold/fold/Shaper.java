package dev.flowfold.fold;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Finds the least shape of each of some rows, and from those the variant that carries it. */
final class Shaper {
  private final Grouper grouper;
  private final Census census;
  private final RecordWriter writer;
  private final List<Variants.Group> groups = new ArrayList<>();
  private byte[] levels = new byte[0];

  Shaper(Grouper grouper, Census census, RecordWriter writer) {
    this.grouper = grouper;
    this.census = census;
    this.writer = writer;
  }

  /**
   * What to shape.
   *
   * @param rows the rows, of which the first {@code count} matter
   * @param definitions whether they stand for definitions, which all lie in one segment
   * @param asReceived whether integers keep the widths at which they came
   */
  @SuppressWarnings("ArrayRecordComponent") // Scratch space, and a job is never compared.
  record Job(
      Lane lane, Widths widths, int[] rows, int count, boolean definitions, boolean asReceived) {}

  /** Puts the index of each row's variant into {@code chosen}. */
  void shape(Job job, Variants variants, CostModel costs, int[] chosen) {
    Slots slots = variants.slots();
    byte[] widest = widest(job, slots);
    int[] varying = varying(job, slots);
    int stride = varying.length;
    if (levels.length < job.count * stride + Long.BYTES) {
      levels = new byte[job.count * stride + Long.BYTES];
    }
    for (int column = 0; column < stride; column++) {
      fillColumn(job, slots.get(varying[column]), column, stride);
    }
    for (int column = 0; column < stride; column++) {
      hideInside(job.count, slots.get(varying[column]), varying, column, widest);
    }
    group(job, varying, widest, chosen);
    int domain = job.lane.series.domain();
    variants.choose(groups, costs, template -> writer.knows(domain, template));
    for (int i = 0; i < job.count; i++) {
      chosen[i] = groups.get(chosen[i]).variant;
    }
  }

  /** The shape that would carry any of the rows. */
  private static byte[] widest(Job job, Slots slots) {
    byte[] shape = new byte[slots.size()];
    for (int i = 0; i < shape.length; i++) {
      int field = slots.get(i).field();
      if (slots.get(i).run() != null) {
        shape[i] = Slots.IN_LINE;
      } else if (job.asReceived && Widths.isNarrowable(slots.plainField(i))) {
        shape[i] = (byte) job.lane.series.received().field(field).length();
      } else {
        shape[i] = (byte) job.widths.widest(field);
      }
    }
    return shape;
  }

  private static int[] varying(Job job, Slots slots) {
    int[] varying = new int[slots.size()];
    int count = 0;
    for (int i = 0; i < slots.size(); i++) {
      Slots.Slot slot = slots.get(i);
      if (slot.run() != null || (!job.asReceived && job.widths.varies(slot.field()))) {
        varying[count++] = i;
      }
    }
    return Arrays.copyOf(varying, count);
  }

  private void fillColumn(Job job, Slots.Slot slot, int column, int stride) {
    SharedRun run = slot.run();
    for (int i = 0; i < job.count; i++) {
      int row = job.rows[i];
      levels[i * stride + column] =
          run == null ? (byte) job.widths.of(row, slot.field()) : idLevel(run, row);
    }
  }

  /** An inner value's definition must not be a cascade itself, as another lane's can be. */
  private byte idLevel(SharedRun run, int row) {
    int id = census.idOf(run, row);
    boolean usable =
        id != 0
            && (!run.isInner
                || requireNonNull(requireNonNull(census.of(run, row)).definition).innerCount == 0);
    return usable ? (byte) run.costs.idOctets(id) : Slots.IN_LINE;
  }

  /** What lies behind an id is not on the wire, and must not tell otherwise like rows apart. */
  private void hideInside(int count, Slots.Slot slot, int[] varying, int column, byte[] widest) {
    int stride = varying.length;
    for (int inside = column + 1; inside < stride && varying[inside] < slot.next(); inside++) {
      byte level = widest[varying[inside]];
      for (int at = 0; at < count * stride; at += stride) {
        if (levels[at + column] != Slots.IN_LINE) {
          levels[at + inside] = level;
        }
      }
    }
  }

  private void group(Job job, int[] varying, byte[] widest, int[] groupOfRow) {
    int stride = varying.length;
    groups.clear();
    grouper.reset(levels, job.count);
    for (int i = 0; i < job.count; i++) {
      int number = grouper.number(i * stride, (i + 1) * stride);
      if (number == groups.size()) {
        byte[] shape = widest.clone();
        for (int column = 0; column < stride; column++) {
          shape[varying[column]] = levels[i * stride + column];
        }
        groups.add(new Variants.Group(shape));
      }
      Variants.Group group = groups.get(number);
      int segment = job.definitions ? 0 : job.lane.segmentOf(job.rows[i]);
      group.rows++;
      group.segments += segment == group.lastSegment ? 0 : 1;
      group.lastSegment = segment;
      groupOfRow[i] = number;
    }
  }
}
