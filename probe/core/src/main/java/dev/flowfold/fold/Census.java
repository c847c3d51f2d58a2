package dev.flowfold.fold;

import static java.util.Objects.requireNonNull;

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
    int hash;

    /** If it has no definition, a hash that depends on no random seed. */
    long fingerprint;

    /** Whether it should have an id, and whether even one that does not pay by itself. */
    boolean wanted;

    boolean forced;

    /** Whether it may not have one: it is too long, or its definition is not worth repeating. */
    boolean barred;

    @Nullable Definition definition;

    /** Whether it came by its definition in this window. */
    boolean admitted;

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
  private final long seed;

  /** A row's value of each run, as its index plus one; 0 for none. It indexes the next three. */
  private int[] valueOfRow = new int[0];

  private int[] ids = new int[1];
  private int[] references = new int[1];
  private byte[] levels = new byte[1];

  /** Scratch space: the rows that are being counted, and their values' uses. */
  private int[] counted = new int[0];

  private int[] uses = new int[0];
  private final int[] guesses = new int[GROUP];
  private int size;
  private int rowsUsed;
  private long window;
  private long epoch;

  Census(Grouper grouper, IdTable table, long seed) {
    this.seed = seed;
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
    int value = valueOfRow[run.rowBase + row];
    return value == 0 ? null : values[value - 1];
  }

  /** Copies each value's id, once none will be withdrawn, to where the rows reach it quickly. */
  void noteIds() {
    if (ids.length <= size) {
      ids = new int[values.length + 1];
      references = new int[ids.length];
      levels = new byte[ids.length];
    }
    for (int index = 0; index < size; index++) {
      Definition definition = values[index].definition;
      ids[index + 1] = definition != null && definition.isLive() ? definition.id : 0;
    }
    Arrays.fill(references, 0, size + 1, 0);
  }

  /** A value's id as noted, or 0. */
  int id(int index) {
    return ids[index + 1];
  }

  /** Gives a definition to a value that was noted to have none. */
  void admit(int index, Definition definition) {
    values[index].definition = definition;
    values[index].admitted = true;
    ids[index + 1] = definition.id;
  }

  /** The id of a row's value, or 0 if it has none. */
  int idOf(SharedRun run, int row) {
    return ids[valueOfRow[run.rowBase + row]];
  }

  /** How many records and definitions on the wire refer to a value. */
  int references(int index) {
    return references[index + 1];
  }

  /** Counts a reference to each row's value, if the row's variant is marked with a 1. */
  void refer(SharedRun run, int[] rows, int count, int[] variantOfRow, byte[] marks) {
    for (int i = 0; i < count; i++) {
      references[valueOfRow[run.rowBase + rows[i]]] += marks[variantOfRow[i]];
    }
  }

  /** Puts the {@link Slots level} of each row's value. */
  void level(SharedRun run, int[] rows, int count, byte[] target, int at) {
    levels[0] = Slots.IN_LINE;
    for (int index = run.firstValue; index < run.endValue; index++) {
      int id = ids[index + 1];
      // An inner value's definition must not be a cascade itself, as another lane's can be.
      boolean usable =
          id != 0 && (!run.isInner || requireNonNull(values[index].definition).innerCount == 0);
      levels[index + 1] = usable ? (byte) run.costs.idOctets(id) : Slots.IN_LINE;
    }
    for (int i = 0; i < count; i++) {
      target[at + i] = levels[valueOfRow[run.rowBase + rows[i]]];
    }
  }

  /** Counts the values of a run in its lane's waiting rows, then those of its inner runs. */
  void count(SharedRun run, int[] waitingRows) {
    int rows = run.lane.waiting();
    tally(run, waitingRows, rows);
    int[] numbers = grouper.numbers();
    int base = run.rowBase + run.lane.first;
    for (int i = 0; i < rows; i++) {
      valueOfRow[base + i] = run.firstValue + 1 + numbers[i];
    }
    // An inner value is used once for each outer value that is still to be sent.
    int unsent = run.inner.isEmpty() ? 0 : gatherUnsent(run);
    for (SharedRun inner : run.inner) {
      tally(inner, counted, unsent);
      spread(run, inner, unsent);
    }
  }

  private int gatherUnsent(SharedRun run) {
    int unsent = 0;
    for (int index = run.firstValue; index < run.endValue; index++) {
      counted[unsent] = values[index].row;
      unsent += values[index].definition == null ? 1 : 0;
    }
    return unsent;
  }

  /** Gives each row the inner value of the first row that has its outer one. */
  private void spread(SharedRun outer, SharedRun inner, int unsent) {
    int[] innerOfOuter = uses;
    int[] numbers = grouper.numbers();
    int offset = outer.firstValue + 1;
    Arrays.fill(innerOfOuter, 0, outer.endValue - outer.firstValue, 0);
    for (int i = 0; i < unsent; i++) {
      innerOfOuter[valueOfRow[outer.rowBase + counted[i]] - offset] =
          inner.firstValue + 1 + numbers[i];
    }
    for (int row = outer.lane.first, end = outer.lane.rows.count(); row < end; row++) {
      valueOfRow[inner.rowBase + row] = innerOfOuter[valueOfRow[outer.rowBase + row] - offset];
    }
  }

  private void tally(SharedRun run, int[] rows, int count) {
    int distinct = grouper.number(run.lane.rows, rows, count, run.run.from(), run.run.to());
    open(run, distinct);
    Grouper.count(grouper.numbers(), count, uses, distinct);
    for (int from = 0; from < distinct; from += GROUP) {
      int to = Math.min(distinct, from + GROUP);
      for (int number = from; number < to; number++) {
        begin(run, run.firstValue + number, rows[grouper.first(number)], uses[number]);
      }
      lookUp(run.firstValue + from, run.firstValue + to);
    }
  }

  private void open(SharedRun run, int distinct) {
    int rows = run.lane.waiting();
    run.firstValue = size;
    size += distinct;
    run.endValue = size;
    run.rowBase = rowsUsed - run.lane.first;
    rowsUsed += rows;
    if (rowsUsed > valueOfRow.length) {
      valueOfRow = Arrays.copyOf(valueOfRow, rowsUsed + rowsUsed / 2);
    }
    if (size > values.length) {
      values = Arrays.copyOf(values, size + size / 2);
    }
    if (rows > uses.length) {
      uses = new int[rows + rows / 8];
      counted = new int[uses.length];
    }
  }

  private void begin(SharedRun run, int index, int row, int valueUses) {
    if (values[index] == null) {
      values[index] = new Value(run);
    }
    Value value = values[index];
    value.run = run;
    value.row = row;
    value.uses = valueUses;
    value.admitted = false;
    value.hash =
        (int) Hashes.of(seed ^ run.salt, run.lane.rows.data(), run.start(row), run.end(row));
  }

  private void lookUp(int from, int to) {
    fetched = fetchSlots(from, to) + fetchDefinitions(guess(from, to));
    for (int index = from; index < to; index++) {
      find(values[index]);
    }
    fetched = fetchSightings(from, to);
    for (int index = from; index < to; index++) {
      recall(values[index]);
    }
  }

  private long fetchSlots(int from, int to) {
    long sum = 0;
    for (int index = from; index < to; index++) {
      sum += table.index().fetch(values[index].hash);
    }
    return sum;
  }

  /** Returns how many of the values seem to have a definition. */
  private int guess(int from, int to) {
    int count = 0;
    for (int index = from; index < to; index++) {
      guesses[count] = table.index().guess(values[index].hash);
      count += ~guesses[count] >>> 31;
    }
    return count;
  }

  private long fetchDefinitions(int count) {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      Definition definition = table.instances().get(guesses[i]);
      sum += definition.window + definition.domain + definition.value.length;
    }
    return sum;
  }

  private long fetchSightings(int from, int to) {
    long sum = 0;
    for (int index = from; index < to; index++) {
      sum += sightings.get(values[index].fingerprint);
    }
    return sum;
  }

  private void find(Value value) {
    SharedRun run = value.run;
    byte[] data = run.lane.rows.data();
    int from = run.start(value.row);
    int to = run.end(value.row);
    value.definition = table.find(run.domain(), run.fields, value.hash, data, from, to);
    value.fingerprint = value.definition != null ? 0 : Hashes.of(run.salt, data, from, to);
  }

  /** Brings in what earlier windows knew of a value. */
  private void recall(Value value) {
    SharedRun run = value.run;
    Definition definition = value.definition;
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
