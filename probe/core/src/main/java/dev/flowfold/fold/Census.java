package dev.flowfold.fold;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The distinct values of every run in one window, and which row has which. */
final class Census {
  /** One value of one run. The census reuses instances from window to window. */
  static final class Value {
    SharedRun run;

    /** The first row that has it. */
    int row;

    int uses;

    /** Its uses in this window, and those to be expected after it. */
    float expectedUses;

    /** What it takes in line, narrowed and with its inner runs behind their ids. */
    float octets;

    float heat;
    int sightings;
    long hash;

    /** A hash that depends on no random seed. */
    long fingerprint;

    /** Whether it should have an id, and whether even one that does not pay by itself. */
    boolean wanted;

    boolean forced;

    /** Whether it may not have one: it is too long, or its definition is not worth repeating. */
    boolean barred;

    /** How many records and definitions on the wire refer to it. */
    int references;

    @Nullable Definition definition;

    Value(SharedRun run) {
      this.run = run;
    }

    boolean hasId() {
      return definition != null && definition.isLive();
    }
  }

  /**
   * Values are looked up so many at a time, so that their misses of the processor's cache overlap.
   */
  private static final int GROUP = 64;

  /** Takes what was read only to fetch it, so that the compiler keeps the reads. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  private final Grouper grouper;
  private final IdTable table;
  private final Sightings sightings = new Sightings();
  private Value[] values = new Value[0];
  private int[] valueOfRow = new int[0];
  private int[] ids = new int[0];
  private int size;
  private int rowsUsed;
  private long window;
  private long epoch;

  Census(Grouper grouper, IdTable table) {
    this.grouper = grouper;
    this.table = table;
  }

  /** Starts a window; heat halves with each epoch. */
  void begin(long newEpoch) {
    size = 0;
    rowsUsed = 0;
    window++;
    epoch = newEpoch;
  }

  long window() {
    return window;
  }

  long epoch() {
    return epoch;
  }

  int size() {
    return size;
  }

  Value get(int index) {
    return values[index];
  }

  /** A row's value of a run; null for an inner run whose outer value was already defined. */
  @Nullable Value of(SharedRun run, int row) {
    int index = valueOfRow[run.rowBase + row];
    return index < 0 ? null : values[index];
  }

  /** Copies each value's id, once they are given out, to where the rows reach it quickly. */
  void noteIds() {
    if (ids.length < size) {
      ids = new int[values.length];
    }
    for (int index = 0; index < size; index++) {
      Definition definition = values[index].definition;
      ids[index] = definition != null && definition.isLive() ? definition.id : 0;
    }
  }

  /** The id of a row's value, or 0 if it has none. */
  int idOf(SharedRun run, int row) {
    int index = valueOfRow[run.rowBase + row];
    return index < 0 ? 0 : ids[index];
  }

  /** Counts the values of a run, then those of its inner runs. */
  void count(SharedRun run) {
    Lane lane = run.lane;
    open(run, lane.waiting());
    for (int row = lane.first; row < lane.rows.count(); row++) {
      valueOfRow[run.rowBase + row] = tally(run, row);
    }
    close(run);
    for (SharedRun inner : run.inner) {
      countInside(run, inner);
    }
  }

  /** An inner value is used once for each outer value that is still to be sent. */
  private void countInside(SharedRun outer, SharedRun inner) {
    Lane lane = outer.lane;
    open(inner, outer.endValue - outer.firstValue);
    for (int row = lane.first; row < lane.rows.count(); row++) {
      Value enclosing = values[valueOfRow[outer.rowBase + row]];
      if (enclosing.definition != null) {
        valueOfRow[inner.rowBase + row] = -1;
      } else {
        valueOfRow[inner.rowBase + row] =
            enclosing.row == row ? tally(inner, row) : valueOfRow[inner.rowBase + enclosing.row];
      }
    }
    close(inner);
  }

  private void open(SharedRun run, int mostValues) {
    int rows = run.lane.waiting();
    run.firstValue = size;
    run.rowBase = rowsUsed - run.lane.first;
    rowsUsed += rows;
    if (rowsUsed > valueOfRow.length) {
      valueOfRow = Arrays.copyOf(valueOfRow, rowsUsed + rowsUsed / 2);
    }
    if (size + rows > values.length) {
      values = Arrays.copyOf(values, size + rows + size / 2);
    }
    grouper.reset(run.lane.rows.data(), mostValues);
  }

  private int tally(SharedRun run, int row) {
    int from = run.start(row);
    int to = run.end(row);
    int index = run.firstValue + grouper.number(from, to);
    if (index < size) {
      values[index].uses++;
      return index;
    }
    if (values[size] == null) {
      values[size] = new Value(run);
    }
    Value value = values[size];
    value.run = run;
    value.row = row;
    value.uses = 1;
    value.hash = grouper.lastHash() ^ run.salt;
    value.fingerprint = Hashes.of(run.salt, run.lane.rows.data(), from, to);
    return size++;
  }

  private void close(SharedRun run) {
    run.endValue = size;
    for (int from = run.firstValue; from < size; from += GROUP) {
      int to = Math.min(size, from + GROUP);
      fetch(from, to);
      for (int index = from; index < to; index++) {
        recall(values[index]);
      }
    }
  }

  private void fetch(int from, int to) {
    long sum = 0;
    for (int steps = 0; steps < 3; steps++) {
      for (int index = from; index < to; index++) {
        sum += table.fetch(values[index].hash, steps);
      }
    }
    for (int index = from; index < to; index++) {
      sum += sightings.get(values[index].fingerprint);
    }
    fetched = sum;
  }

  /** Brings in what earlier windows knew of a value. */
  private void recall(Value value) {
    SharedRun run = value.run;
    byte[] data = run.lane.rows.data();
    int from = run.start(value.row);
    int to = run.end(value.row);
    Definition definition = table.find(run.domain(), run.fields, value.hash, data, from, to);
    value.definition = definition;
    value.references = 0;
    if (definition != null) {
      value.sightings = run.forecast.observe(definition.sightings, value.uses);
      value.heat = definition.heatAt(epoch);
      definition.sightings = value.sightings;
      definition.window = window;
      definition.heat = value.heat + value.uses;
      definition.epoch = epoch;
    } else {
      value.sightings = run.forecast.observe(sightings.get(value.fingerprint), value.uses);
      value.heat = 0;
      if (!run.costs.last()) {
        sightings.put(value.fingerprint, value.sightings);
      }
    }
  }
}
