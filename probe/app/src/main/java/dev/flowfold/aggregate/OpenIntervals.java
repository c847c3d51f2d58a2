package dev.flowfold.aggregate;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The intervals that are being filled, and the rules for when each is over. */
final class OpenIntervals {
  /** The most empty intervals reported in a row. */
  static final int MAX_EMPTY = 100_000;

  /**
   * An interval that is late when it opens stays open this long, so that late flows go out
   * together.
   */
  private static final long GATHERING_MILLIS = 2000;

  /** What an interval costs by itself, in keys. */
  private static final int OVERHEAD = 4;

  /** A table's rows must fit one array. */
  private static final int MAX_WORDS = 1 << 29;

  private final NavigableMap<Long, Table> tables = new TreeMap<>();
  private final AggregateOptions options;
  private final Columns columns;
  private final DistinctSets distinct;
  private final Emitter emitter;
  private @Nullable Table last;
  private int valueWords;
  private long wallMillis;
  private long sweptMillis;

  /** The end of the latest interval that has gone out, or -1. */
  private long closedMillis = -1;

  long keys;
  long earlyKeys;

  OpenIntervals(AggregateOptions options, Columns columns, DistinctSets distinct, Emitter emitter) {
    this.options = options;
    this.columns = columns;
    this.distinct = distinct;
    this.emitter = emitter;
  }

  /** Makes room in every row for columns that have been added. */
  void fitColumns() {
    if (valueWords != columns.words()) {
      valueWords = columns.words();
      tables.values().forEach(table -> table.rebuild(valueWords, row -> true));
    }
  }

  Table at(long millis) {
    Table table = last;
    if (table == null || millis < table.startMillis || millis >= table.endMillis) {
      Map.Entry<Long, Table> earlier = tables.floorEntry(millis);
      table =
          earlier != null && millis < earlier.getValue().endMillis
              ? earlier.getValue()
              : open(millis);
      last = table;
    }
    return table;
  }

  /**
   * Brings into the processor's cache the rows that some flows will need, if they are of the
   * interval last used.
   */
  long fetch(Contribution[] flows, int count) {
    return last == null ? 0 : last.fetch(flows, count);
  }

  /** Whether a time's interval has gone out already. */
  boolean isLate(long millis) {
    return millis < closedMillis && options.hasIntervals();
  }

  /** At the limit, the oldest interval goes out as it is, and begins again if more comes. */
  void keepToLimit() {
    while (!tables.isEmpty()
        && (keys + OVERHEAD * (tables.size() - 1L) + distinct.keysWorth() > options.maxKeys()
            || (last != null && last.end() > MAX_WORDS))) {
      earlyKeys += tables.firstEntry().getValue().size();
      closeOldest();
    }
  }

  /** Closes what is over by a live stream's own clock. */
  void advance(long streamMillis, long nowWallMillis, long latenessMillis) {
    wallMillis = nowWallMillis;
    long due = streamMillis - latenessMillis;
    if (!options.hasIntervals()) {
      sweep(due, latenessMillis);
      return;
    }
    while (!tables.isEmpty()) {
      Table oldest = tables.firstEntry().getValue();
      if (oldest.endMillis > due
          || wallMillis - oldest.openedMillis < Math.min(latenessMillis, GATHERING_MILLIS)) {
        due = Math.min(due, oldest.startMillis);
        break;
      }
      closeOldest();
    }
    reportEmpty(due);
    emitter.flush();
  }

  void closeAll() {
    while (!tables.isEmpty()) {
      closeOldest();
    }
  }

  private Table open(long millis) {
    long start = options.intervals().startOf(millis);
    Table table = new Table(start, options.intervals().endOf(start), valueWords);
    table.openedMillis = wallMillis;
    tables.put(start, table);
    return table;
  }

  private void closeOldest() {
    Table table = requireNonNull(tables.pollFirstEntry()).getValue();
    last = null;
    if (table.size() > 0) {
      reportEmpty(table.startMillis);
      emitter.flush();
      emitter.write(table);
      keys -= table.size();
      closedMillis = Math.max(closedMillis, table.endMillis);
    }
  }

  private void reportEmpty(long untilMillis) {
    for (int count = 0;
        options.emptyIntervals()
            && closedMillis >= 0
            && closedMillis < untilMillis
            && count < MAX_EMPTY;
        count++) {
      long end = options.intervals().endOf(closedMillis);
      if (end > untilMillis || (wallMillis > 0 && end > wallMillis)) {
        return;
      }
      emitter.writeEmpty(closedMillis, end);
      closedMillis = end;
    }
  }

  /**
   * With no intervals, a key is over once nothing of it has come for as long as flows may be late.
   */
  private void sweep(long dueMillis, long latenessMillis) {
    Table table = tables.get(0L);
    if (table == null
        || options.top() > 0
        || wallMillis - sweptMillis < Math.max(500, latenessMillis / 4)) {
      return;
    }
    sweptMillis = wallMillis;
    table.rebuild(
        valueWords,
        row -> {
          boolean stays = table.rows[row + Table.LAST_MILLIS] > dueMillis;
          if (!stays) {
            emitter.write(table, row);
          }
          return stays;
        });
    keys = table.size();
    emitter.flush();
  }
}
