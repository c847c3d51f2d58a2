package dev.flowfold.aggregate;

import dev.flowfold.ipfix.VariableLength;

/** One flow, reduced to its key and its values. It is reused. */
final class Contribution {
  /** With zeros after it, up to a whole number of words. */
  final byte[] key;

  /** By the numbers of their columns; for a distinct count, a hash. */
  final long[] values = new long[Columns.MOST];

  int keyLength;

  /** The numbers of the columns that it has. */
  int[] columns = new int[0];

  long startMillis;
  long endMillis;

  long lastMillis;

  /** Whether it is an aggregate that says how many of its flows began within it. */
  boolean countsInitiated;

  long packets;
  long octets;

  int hash;
  int likelyRow;

  /** For keys, and distinct values, of up to that many parts. */
  Contribution(int parts) {
    key = new byte[2 * (parts + 1) * VariableLength.octets(Keys.MAX_VALUE_OCTETS)];
  }

  int keyWords() {
    return (keyLength + Long.BYTES - 1) / Long.BYTES;
  }
}
