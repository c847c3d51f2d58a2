package dev.flowfold.fold;

import dev.flowfold.ipfix.Series;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The records of one series that wait in a window. Before them lie some that have already gone,
 * from which the planner learns of values that recur at longer intervals than a window.
 */
final class Lane {
  final Series series;
  final Rows rows;

  /** The first row that is still to be written. */
  int first;

  /** How many segments of the window have rows of this lane. */
  int segments;

  /** Whether options records name its template, which must then go out as it came. */
  boolean described;

  @Nullable LaneFolder folder;

  /** The rows in the segment being written. */
  int segmentFrom;

  int segmentTo;

  private int[] segmentOfRow = new int[0];
  private int[] placeOfRow = new int[0];

  Lane(Series series) {
    this.series = series;
    this.rows = new Rows(series.template());
  }

  /** What the lane holds on to, counted in fields; a lane itself is worth a few. */
  int weight() {
    return series.fieldCount() + 8;
  }

  /** The number of rows still to be written. */
  int waiting() {
    return rows.count() - first;
  }

  /** Options records keep their order; other records may change places inside a segment. */
  boolean isOrdered() {
    return series.template().isOptions();
  }

  int segmentOf(int row) {
    return isOrdered() ? row : segmentOfRow[row - first];
  }

  /** Notes that the rows from {@code from} on have just been added in that segment. */
  void added(int from, int segment) {
    int waiting = waiting();
    if (waiting > segmentOfRow.length) {
      segmentOfRow = Arrays.copyOf(segmentOfRow, waiting + waiting / 2);
      placeOfRow = Arrays.copyOf(placeOfRow, segmentOfRow.length);
    }
    if (isOrdered()) {
      segments = waiting;
    } else if (from == first || segmentOfRow[from - first - 1] != segment) {
      segments++;
    }
    Arrays.fill(segmentOfRow, from - first, waiting, segment);
    Arrays.fill(placeOfRow, from - first, waiting, Integer.MAX_VALUE);
  }

  /** Where a row came in the order of writing; the greatest int if it has not been written. */
  int placeOf(int row) {
    return placeOfRow[row - first];
  }

  /** Notes that some rows were written one after another. */
  void written(int from, int to, int firstPlace) {
    for (int row = from; row < to; row++) {
      placeOfRow[row - first] = firstPlace + row - from;
    }
  }

  void written(int row, int place) {
    placeOfRow[row - first] = place;
  }

  /** Ends a window, keeping at most that much history. It is cut seldom, and then by half. */
  void clear(int historyOctets) {
    if (segmentOfRow.length > 4 * waiting() + 64) {
      segmentOfRow = new int[0];
      placeOfRow = segmentOfRow;
    }
    int budget = folder == null ? 0 : historyOctets;
    if (rows.footprint() > budget) {
      rows.keepNewest((int) ((long) rows.count() * (budget / 2) / rows.footprint()));
    } else {
      rows.trim();
    }
    first = rows.count();
    segments = 0;
  }
}
