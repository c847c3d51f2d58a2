package dev.flowfold.fold;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Finds the least shape of each of some rows, and from those the variant that carries it. */
final class Shaper {
  private static final int LEVEL_BITS = 6;
  private static final int LEVELS_A_KEY = 7;

  private final Grouper grouper;
  private final Census census;
  private final RecordWriter writer;
  private final List<Variants.Group> groups = new ArrayList<>();

  /** For each slot that varies, the level of every row. */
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
    if (levels.length < job.count * varying.length) {
      levels = new byte[job.count * varying.length];
    }
    for (int column = 0; column < varying.length; column++) {
      Slots.Slot slot = slots.get(varying[column]);
      SharedRun run = slot.run();
      if (run == null) {
        job.widths.level(slot.field(), job.rows, job.count, levels, column * job.count);
      } else {
        census.level(run, job.rows, job.count, levels, column * job.count);
      }
    }
    for (int column = 0; column < varying.length; column++) {
      int next = slots.get(varying[column]).next();
      for (int inside = column + 1; inside < varying.length && varying[inside] < next; inside++) {
        hide(job.count, column, inside, widest[varying[inside]]);
      }
    }
    group(job, varying, widest);
    int domain = job.lane.series.domain();
    variants.choose(groups, costs, template -> writer.knows(domain, template));
    choose(job.count, chosen);
  }

  /** The shape that would carry any of the rows. */
  private static byte[] widest(Job job, Slots slots) {
    byte[] shape = new byte[slots.size()];
    for (int i = 0; i < shape.length; i++) {
      int field = slots.get(i).field();
      if (slots.get(i).run() != null) {
        shape[i] = Slots.IN_LINE;
      } else if (job.asReceived && Narrowing.isPossible(slots.plainField(i))) {
        shape[i] = (byte) job.lane.series.received().field(field).length();
      } else if (!slots.staysWhole(i)) {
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
      if (slot.run() != null
          || (!job.asReceived && job.widths.varies(slot.field()) && !slots.staysWhole(i))) {
        varying[count++] = i;
      }
    }
    return Arrays.copyOf(varying, count);
  }

  /** What lies behind an id is not on the wire, and must not tell otherwise like rows apart. */
  private void hide(int count, int column, int inside, byte level) {
    for (int i = 0; i < count; i++) {
      int inLine = (Slots.IN_LINE - 1 - levels[column * count + i]) >> 31;
      levels[inside * count + i] =
          (byte) ((levels[inside * count + i] & inLine) | (level & ~inLine));
    }
  }

  /** Numbers the rows by a few columns at a time, each time within the numbers so far. */
  private void group(Job job, int[] varying, byte[] widest) {
    long[] keys = grouper.keys(job.count);
    int[] numbers = grouper.numbers();
    Arrays.fill(keys, 0, job.count, 0);
    for (int column = 0; column < varying.length; column++) {
      if (column > 0 && column % LEVELS_A_KEY == 0) {
        grouper.numberKeys(job.count);
        restart(keys, numbers, job.count);
      }
      append(keys, column * job.count, job.count);
    }
    groups.clear();
    for (int number = 0, count = grouper.numberKeys(job.count); number < count; number++) {
      byte[] shape = widest.clone();
      for (int column = 0; column < varying.length; column++) {
        shape[varying[column]] = levels[column * job.count + grouper.first(number)];
      }
      groups.add(new Variants.Group(shape));
    }
    weigh(job, numbers);
  }

  private static void restart(long[] keys, int[] numbers, int count) {
    for (int i = 0; i < count; i++) {
      keys[i] = numbers[i];
    }
  }

  private void append(long[] keys, int at, int count) {
    for (int i = 0; i < count; i++) {
      keys[i] = keys[i] << LEVEL_BITS | (levels[at + i] & ((1 << LEVEL_BITS) - 1));
    }
  }

  private void weigh(Job job, int[] numbers) {
    for (int i = 0; i < job.count; i++) {
      Variants.Group group = groups.get(numbers[i]);
      int segment = job.definitions ? 0 : job.lane.segmentOf(job.rows[i]);
      group.rows++;
      group.segments += segment == group.lastSegment ? 0 : 1;
      group.lastSegment = segment;
    }
  }

  private void choose(int count, int[] chosen) {
    int[] numbers = grouper.numbers();
    for (int i = 0; i < count; i++) {
      chosen[i] = groups.get(numbers[i]).variant;
    }
  }
}
