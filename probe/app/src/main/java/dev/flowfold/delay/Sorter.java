package dev.flowfold.delay;

/**
 * Puts one point's reports back in the order of time. Folding shuffles them within its look-ahead,
 * into a few ascending runs, so a natural merge sort has little to do.
 */
final class Sorter {
  /** Enough for a stream that has been folded twice. */
  static final int HELD = 1 << 17;

  private static final int FULL = 2 * HELD;

  private Sightings rows = new Sightings(1024);
  private Sightings spare = new Sightings(1024);
  private long[] times = new long[0];
  private long[] otherTimes = new long[0];
  private int[] order = new int[0];
  private int[] otherOrder = new int[0];

  /** Where to add; it changes with each release. */
  Sightings rows() {
    return rows;
  }

  boolean isFull() {
    return rows.count >= FULL;
  }

  /** Hands on, in order, the rows up to that time and all but the latest {@link #HELD}. */
  void release(long untilNanos, Queue queue) {
    sort();
    int count = rows.count;
    int row = 0;
    for (; row < count && (row < count - HELD || times[row] <= untilNanos); row++) {
      queue.add(rows, order[row]);
    }
    spare.count = 0;
    for (; row < count; row++) {
      spare.add(rows, order[row]);
    }
    Sightings emptied = rows;
    rows = spare;
    spare = emptied;
  }

  /** Takes released rows. */
  interface Queue {
    void add(Sightings source, int row);
  }

  private void sort() {
    int count = rows.count;
    if (times.length < count) {
      int room = rows.words.length / Sightings.STRIDE;
      times = new long[room];
      otherTimes = new long[room];
      order = new int[room];
      otherOrder = new int[room];
    }
    for (int row = 0; row < count; row++) {
      times[row] = rows.time(row);
      order[row] = row;
    }
    while (runEnd(0, count) < count) {
      for (int from = 0; from < count; ) {
        int middle = runEnd(from, count);
        int to = runEnd(middle, count);
        merge(from, middle, to);
        from = to;
      }
      long[] mergedTimes = otherTimes;
      otherTimes = times;
      times = mergedTimes;
      int[] mergedOrder = otherOrder;
      otherOrder = order;
      order = mergedOrder;
    }
  }

  private int runEnd(int from, int count) {
    int end = Math.min(from + 1, count);
    while (end < count && times[end - 1] <= times[end]) {
      end++;
    }
    return end;
  }

  private void merge(int from, int middle, int to) {
    int left = from;
    int right = middle;
    for (int at = from; at < to; at++) {
      int next = right == to || (left < middle && times[left] <= times[right]) ? left++ : right++;
      otherTimes[at] = times[next];
      otherOrder[at] = order[next];
    }
  }
}
