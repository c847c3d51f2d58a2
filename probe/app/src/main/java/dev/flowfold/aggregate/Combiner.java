package dev.flowfold.aggregate;

/** Adds flows, or their shares, to rows. */
final class Combiner {
  private final Distribution.Share before = new Distribution.Share();
  private final Distribution.Share upTo = new Distribution.Share();
  private final double[] remainders = new double[Columns.MOST];
  private final Columns columns;
  private final DistinctSets distinct;

  Combiner(Columns columns, DistinctSets distinct) {
    this.columns = columns;
    this.distinct = distinct;
  }

  /** Scales a sampled flow's counts up. What rounding takes from one flow goes to the next. */
  void weigh(Contribution flow, double probability) {
    for (int column : flow.columns) {
      if (columns.get(column).isCount()) {
        double scaled = (double) flow.values[column] / probability + remainders[column];
        flow.values[column] = Math.round(scaled);
        remainders[column] = Math.max(-1, Math.min(1, scaled - (double) flow.values[column]));
      }
    }
  }

  /** Turns to a flow's share for the nth, from 1, of its intervals, which must come in order. */
  void moveTo(Contribution flow, long endMillis, int nth, int intervals, Distribution method) {
    before.set(nth == 1 ? 0 : upTo.part, nth == 1 ? 1 : upTo.whole);
    if (nth == intervals) {
      upTo.set(before.whole, before.whole);
    } else {
      method.before(endMillis, nth, intervals, flow, upTo);
    }
  }

  /** Adds the share that {@link #moveTo} has turned to. */
  void add(Contribution flow, Table table, int nth, int intervals) {
    int row = table.rowOf(flow);
    long[] words = table.rows;
    int values = table.valuesOf(row);
    words[row + Table.FIRST_MILLIS] = Math.min(words[row + Table.FIRST_MILLIS], flow.startMillis);
    words[row + Table.LAST_MILLIS] = Math.max(words[row + Table.LAST_MILLIS], flow.endMillis);
    words[row + Table.FLOWS] += share(1, true);
    words[row + Table.PACKETS] += share(flow.packets, false);
    words[row + Table.OCTETS] += share(flow.octets, false);
    boolean counts = upTo.part != before.part;
    long had = words[row + Table.PRESENCE];
    long has = had;
    for (int column : flow.columns) {
      int at = values + columns.offset(column);
      long value = flow.values[column];
      Column.Kind kind = columns.kind(column);
      if (kind == Column.Kind.SUM || kind == Column.Kind.FLOWS) {
        words[at] += intervals == 1 ? value : share(value, kind == Column.Kind.FLOWS);
      } else if (kind == Column.Kind.PRESENT) {
        // Flows that began before an aggregate were present in the one before it. Initiated flows
        // are the next column.
        boolean follows = flow.countsInitiated && flow.startMillis > table.startMillis;
        words[at] += follows ? Math.min(value, flow.values[column + 1]) : value;
      } else if (kind == Column.Kind.INITIATED || kind == Column.Kind.COMPLETED) {
        words[at] += nth == (kind == Column.Kind.INITIATED ? 1 : intervals) ? value : 0;
      } else if (kind == Column.Kind.OR) {
        words[at] |= counts ? value : 0;
      } else if (kind == Column.Kind.DISTINCT) {
        distinct.add(words, at, value);
      } else if (counts) {
        measure(kind, words, at, value, (had >> column & 1) != 0, flow.packets);
      } else {
        continue;
      }
      has |= 1L << column;
    }
    words[row + Table.PRESENCE] = has;
  }

  private void measure(
      Column.Kind kind, long[] words, int at, long value, boolean had, long packets) {
    if (kind == Column.Kind.MEAN) {
      long weight = Math.max(1, share(packets, false));
      words[at] =
          Double.doubleToRawLongBits(
              Double.longBitsToDouble(words[at]) + (double) value * (double) weight);
      words[at + 1] += weight;
    } else if (!had
        || (Long.compareUnsigned(value, words[at]) < 0) == (kind == Column.Kind.LEAST)) {
      words[at] = value;
    }
  }

  /**
   * Each share is the difference of two running totals, so the shares add up to the whole exactly.
   */
  private long share(long total, boolean nearest) {
    return upTo.of(total, nearest) - before.of(total, nearest);
  }
}
