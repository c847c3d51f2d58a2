package dev.flowfold.aggregate;

import dev.flowfold.ipfix.HashIndex;
import dev.flowfold.ipfix.Octets;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntPredicate;

/**
 * The Partially Aggregated Flows of one interval: rows of longs in the order in which they began,
 * found by their keys through an index whose hash is secret.
 */
final class Table {
  /** Which columns a row has, a bit for each. */
  static final int PRESENCE = 0;

  static final int KEY_LENGTH = 1;
  static final int FIRST_MILLIS = 2;
  static final int LAST_MILLIS = 3;

  /** The traffic of the flows that began in the row, as they came, for the books. */
  static final int FLOWS = 4;

  static final int PACKETS = 5;
  static final int OCTETS = 6;

  /** After the key come the values. */
  static final int KEY = 7;

  private static final long SEED = ThreadLocalRandom.current().nextLong();
  private static final long MULTIPLIER = ThreadLocalRandom.current().nextLong() | 1;

  final long startMillis;
  final long endMillis;

  /** When, by this machine's clock, a live source opened it. */
  long openedMillis;

  long[] rows = new long[32];

  /** Its entries are where the rows start. */
  private HashIndex index = new HashIndex();

  private int valueWords;
  private int end;

  Table(long startMillis, long endMillis, int valueWords) {
    this.startMillis = startMillis;
    this.endMillis = endMillis;
    this.valueWords = valueWords;
  }

  static int hash(Contribution flow) {
    long hash = SEED;
    for (int at = 0; at < flow.keyLength; at += Long.BYTES) {
      long word = hash ^ Octets.i64(flow.key, at);
      hash = (word * MULTIPLIER) ^ Math.multiplyHigh(word, MULTIPLIER);
    }
    return (int) ((hash * 0x9E37_79B9_7F4A_7C15L) >>> 32);
  }

  int size() {
    return index.size();
  }

  /** The words that its rows take. */
  int end() {
    return end;
  }

  int valuesOf(int row) {
    return row + KEY + ((int) rows[row + KEY_LENGTH] + Long.BYTES - 1) / Long.BYTES;
  }

  int next(int row) {
    return valuesOf(row) + valueWords;
  }

  /** Reads the slots, and then the rows, that some flows will need. */
  long fetch(Contribution[] flows, int count) {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += index.fetch(flows[i].hash);
    }
    for (int i = 0; i < count; i++) {
      flows[i].likelyRow = Math.max(0, index.guess(flows[i].hash));
    }
    for (int i = 0; end > 0 && i < count; i++) {
      int row = flows[i].likelyRow;
      int last = Math.min(end, row + KEY + flows[i].keyWords() + valueWords) - 1;
      sum += rows[row] + rows[row + KEY] + rows[Math.max(row, last - KEY)] + rows[last];
    }
    return sum;
  }

  /** Finds or begins a flow's row, which may replace {@link #rows}. */
  int rowOf(Contribution flow) {
    int hash = flow.hash;
    for (int slot = index.first(hash); slot != HashIndex.NONE; slot = index.next(slot)) {
      if (matches(index.entry(slot), flow)) {
        return index.entry(slot);
      }
    }
    int row = claim(KEY + flow.keyWords() + valueWords);
    rows[row + KEY_LENGTH] = (long) hash << 32 | flow.keyLength;
    rows[row + FIRST_MILLIS] = Long.MAX_VALUE;
    for (int word = 0; word < flow.keyWords(); word++) {
      rows[row + KEY + word] = Octets.i64(flow.key, word * Long.BYTES);
    }
    index(row);
    return row;
  }

  /**
   * Makes the rows anew with room for that many words of values, keeping those that pass a test.
   */
  void rebuild(int newValueWords, IntPredicate keeps) {
    Table fresh = new Table(startMillis, endMillis, newValueWords);
    for (int row = 0; row < end; row = next(row)) {
      if (keeps.test(row)) {
        int copy = fresh.claim(valuesOf(row) - row + newValueWords);
        System.arraycopy(rows, row, fresh.rows, copy, next(row) - row);
        fresh.index(copy);
      }
    }
    rows = fresh.rows;
    index = fresh.index;
    end = fresh.end;
    valueWords = newValueWords;
  }

  private boolean matches(int row, Contribution flow) {
    if ((int) rows[row + KEY_LENGTH] != flow.keyLength) {
      return false;
    }
    long difference = 0;
    for (int word = 0; word < flow.keyWords(); word++) {
      difference |= rows[row + KEY + word] ^ Octets.i64(flow.key, word * Long.BYTES);
    }
    return difference == 0;
  }

  private int claim(int words) {
    if (end + words > rows.length) {
      rows = Arrays.copyOf(rows, 2 * (end + words));
    }
    end += words;
    return end - words;
  }

  private void index(int row) {
    index.add(row, (int) (rows[row + KEY_LENGTH] >> 32));
  }
}
