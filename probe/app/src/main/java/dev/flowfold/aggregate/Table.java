package dev.flowfold.aggregate;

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

  /** Open addressing. A slot has the hash above where a row starts plus one, or is 0. */
  private long[] slots = new long[4];

  private int valueWords;
  private int end;
  private int size;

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
    return size;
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

  /** Reads the slot at which a search begins, or the row that it leads to. */
  long fetch(int hash, boolean row) {
    long slot = slots[hash & (slots.length - 1)];
    int at = (int) slot - 1;
    return !row || slot == 0 ? slot : rows[at] + rows[at + KEY + 1] + rows[at + KEY + valueWords];
  }

  /** Finds or begins a flow's row, which may replace {@link #rows}. */
  int rowOf(Contribution flow) {
    int hash = flow.hash;
    int slot = hash & (slots.length - 1);
    for (; slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
      if ((int) (slots[slot] >> 32) == hash && matches((int) slots[slot] - 1, flow)) {
        return (int) slots[slot] - 1;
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
    slots = fresh.slots;
    end = fresh.end;
    size = fresh.size;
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
    if (2 * ++size > slots.length) {
      long[] old = slots;
      slots = new long[2 * old.length];
      for (long slot : old) {
        if (slot != 0) {
          place(slot);
        }
      }
    }
    place((rows[row + KEY_LENGTH] & 0xFFFF_FFFF_0000_0000L) | (row + 1));
  }

  private void place(long value) {
    int slot = (int) (value >> 32) & (slots.length - 1);
    while (slots[slot] != 0) {
      slot = (slot + 1) & (slots.length - 1);
    }
    slots[slot] = value;
  }
}
