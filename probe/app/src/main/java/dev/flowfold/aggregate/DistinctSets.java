package dev.flowfold.aggregate;

import static java.util.Objects.requireNonNull;

import com.dynatrace.hash4j.distinctcount.UltraLogLog;
import com.dynatrace.hash4j.hashing.Hashing;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongHashSet;
import org.jspecify.annotations.Nullable;

/**
 * Counts distinct values, by their 64-bit hashes: exactly up to a limit, and then in a sketch. A
 * count has two words of its row: its first value, and 1 if that is all, or else 2 more than its
 * set's number.
 */
final class DistinctSets {
  /**
   * The standard error of an UltraLogLog of this many registers is 0.782 over their square root.
   */
  static final double RELATIVE_ERROR = 0.0122;

  private static final int LOG_OF_REGISTERS = 12;

  /** How many values take about as much memory as a key does. */
  private static final int VALUES_A_KEY = 8;

  private static final class Values {
    LongHashSet exact = new LongHashSet(4);
    @Nullable UltraLogLog sketch;
  }

  private final List<@Nullable Values> sets = new ArrayList<>();
  private final IntArrayList free = new IntArrayList();
  private final long salt = ThreadLocalRandom.current().nextLong() | 1;
  private final int exactUpTo;
  private long weight;
  private long sketches;

  DistinctSets(int exactUpTo) {
    this.exactUpTo = exactUpTo;
  }

  static long hash(byte[] value, int length) {
    return Hashing.komihash5_0().hashBytesToLong(value, 0, length);
  }

  /** The memory that it takes, in keys. */
  long keysWorth() {
    return weight / VALUES_A_KEY;
  }

  /** How many counts have ever become estimates. */
  long sketches() {
    return sketches;
  }

  void add(long[] row, int at, long hash) {
    if (row[at + 1] == 0) {
      row[at] = hash;
      row[at + 1] = 1;
    } else if (row[at] != hash) {
      if (row[at + 1] == 1) {
        row[at + 1] = 2L + open();
        add(setOf(row, at), row[at]);
      }
      add(setOf(row, at), hash);
    }
  }

  /** Returns a count, and forgets its values. */
  long take(long[] row, int at) {
    if (row[at + 1] < 2) {
      return row[at + 1];
    }
    Values values = setOf(row, at);
    sets.set((int) row[at + 1] - 2, null);
    free.addInt((int) row[at + 1] - 2);
    weight -= weightOf(values);
    return values.sketch == null
        ? values.exact.size()
        : Math.max(exactUpTo + 1L, Math.round(values.sketch.getDistinctCountEstimate()));
  }

  private int open() {
    if (free.isEmpty()) {
      free.addInt(sets.size());
      sets.add(null);
    }
    int number = free.popInt();
    Values values = new Values();
    sets.set(number, values);
    weight += weightOf(values);
    return number;
  }

  private void add(Values values, long hash) {
    if (values.sketch != null) {
      values.sketch.add(hash);
      return;
    }
    weight -= weightOf(values);
    // Multiplied by a secret, so that no sender can crowd one part of the set.
    values.exact.add(hash * salt);
    if (values.exact.size() > exactUpTo) {
      UltraLogLog sketch = UltraLogLog.create(LOG_OF_REGISTERS);
      long unsalt =
          BigInteger.valueOf(salt).modInverse(BigInteger.ONE.shiftLeft(Long.SIZE)).longValue();
      values.exact.forEachLong(salted -> sketch.add(salted * unsalt));
      values.exact = new LongHashSet(1);
      values.sketch = sketch;
      sketches++;
    }
    weight += weightOf(values);
  }

  private static long weightOf(Values values) {
    return (long) VALUES_A_KEY
        + (values.sketch == null ? values.exact.size() : (1 << LOG_OF_REGISTERS) / 16);
  }

  private Values setOf(long[] row, int at) {
    return requireNonNull(sets.get((int) row[at + 1] - 2));
  }
}
