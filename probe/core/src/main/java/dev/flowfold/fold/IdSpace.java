package dev.flowfold.fold;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** The ids of one Observation Domain. It always hands out the lowest that is free, from 1. */
final class IdSpace {
  /** Ids below this take one octet. */
  static final int SHORT_IDS = 256;

  private final BitSet taken = new BitSet();
  private final @Nullable Definition[] shortHolders = new Definition[SHORT_IDS];
  private int lowestFree = 1;
  private int count;

  int next() {
    return lowestFree;
  }

  boolean isEmpty() {
    return count == 0;
  }

  int take(Definition holder) {
    int id = lowestFree;
    taken.set(id);
    count++;
    lowestFree = taken.nextClearBit(id);
    if (id < SHORT_IDS) {
      shortHolders[id] = holder;
    }
    return id;
  }

  void free(int id) {
    taken.clear(id);
    count--;
    lowestFree = Math.min(lowestFree, id);
    if (id < SHORT_IDS) {
      shortHolders[id] = null;
    }
  }

  /** Who has a short id, or null; meaningful only where ids are withdrawn. */
  @Nullable Definition holder(int shortId) {
    return shortHolders[shortId];
  }
}
