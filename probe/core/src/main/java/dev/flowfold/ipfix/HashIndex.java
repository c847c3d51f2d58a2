package dev.flowfold.ipfix;

import java.util.Arrays;

/**
 * Finds numbered entries by their hashes, for a table that keeps the entries and compares their
 * keys. It is at most half full, and a search reads no entry whose hash differs.
 */
public final class HashIndex {
  public static final int NONE = -1;

  /** Open addressing. A slot has the hash above the entry's number plus one, or is 0. */
  private long[] slots = new long[4];

  private int size;

  public int size() {
    return size;
  }

  /** The first slot that has that hash, or {@link #NONE}. */
  public int first(int hash) {
    int slot = seek(hash, hash);
    return slots[slot] == 0 ? NONE : slot;
  }

  /** The next slot that has the same hash, or {@link #NONE}. */
  public int next(int slot) {
    int found = seek(slot + 1, hashOf(slots[slot]));
    return slots[found] == 0 ? NONE : found;
  }

  public int entry(int slot) {
    return (int) slots[slot] - 1;
  }

  /** The first entry that has that hash, and so most likely the one sought; or {@link #NONE}. */
  public int guess(int hash) {
    return entry(seek(hash, hash));
  }

  /**
   * Reads the slot at which a search begins, to bring it into the processor's cache; returns its
   * entry, or {@link #NONE}.
   */
  public int fetch(int hash) {
    return entry(hash & (slots.length - 1));
  }

  public void add(int entry, int hash) {
    if (2 * ++size > slots.length) {
      grow();
    }
    place((long) hash << 32 | (entry + 1));
  }

  /** Removes an entry that is here. */
  public void remove(int entry, int hash) {
    long[] table = slots;
    int wrap = table.length - 1;
    int hole = hash & wrap;
    while ((int) table[hole] != entry + 1) {
      hole = (hole + 1) & wrap;
    }
    // Those that had to probe past the hole move back, so that no tombstone is needed.
    for (int slot = (hole + 1) & wrap; table[slot] != 0; slot = (slot + 1) & wrap) {
      if (((slot - hashOf(table[slot])) & wrap) >= ((slot - hole) & wrap)) {
        table[hole] = table[slot];
        hole = slot;
      }
    }
    table[hole] = 0;
    size--;
  }

  public void clear() {
    Arrays.fill(slots, 0);
    size = 0;
  }

  /** The first slot from there on that is empty or has that hash. */
  private int seek(int from, int hash) {
    long[] table = slots;
    int wrap = table.length - 1;
    int slot = from & wrap;
    while (table[slot] != 0 && hashOf(table[slot]) != hash) {
      slot = (slot + 1) & wrap;
    }
    return slot;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    for (long content : old) {
      if (content != 0) {
        place(content);
      }
    }
  }

  private void place(long content) {
    int wrap = slots.length - 1;
    int slot = hashOf(content) & wrap;
    while (slots[slot] != 0) {
      slot = (slot + 1) & wrap;
    }
    slots[slot] = content;
  }

  private static int hashOf(long content) {
    return (int) (content >> 32);
  }
}
