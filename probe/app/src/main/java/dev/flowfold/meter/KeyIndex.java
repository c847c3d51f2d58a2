package dev.flowfold.meter;

import dev.flowfold.ipfix.HashIndex;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Finds a slab's entries by the masked bits of their header {@link Words}. The hash is seeded at
 * random, so that no sender can make keys collide, and whole keys are compared.
 */
final class KeyIndex {
  private final Slab slab;
  private final long[] mask;
  private final long[] seeds = new long[Words.HEADER_COUNT];

  /** The further words that are part of the key, and their masks. */
  private final int[] further;

  private final long[] fullMask;

  private final HashIndex index = new HashIndex();

  KeyIndex(Slab slab, long[] keyMask) {
    this.slab = slab;
    this.mask = Arrays.copyOfRange(keyMask, Words.FIRST_HEADER, Words.FIRST_HEADER + seeds.length);
    this.fullMask = keyMask;
    int[] found = new int[keyMask.length];
    int count = 0;
    for (int word = Words.FIRST_FURTHER; word <= Words.LAST_FURTHER; word++) {
      found[count] = word;
      count += keyMask[word] == 0 ? 0 : 1;
    }
    this.further = Arrays.copyOf(found, count);
    for (int i = 0; i < seeds.length; i++) {
      seeds[i] = ThreadLocalRandom.current().nextLong();
    }
  }

  int hash(long[] words, int offset) {
    int at = offset + Words.FIRST_HEADER;
    long hash = pair(words, at, 0) + pair(words, at, 2) + pair(words, at, 4);
    for (int word : further) {
      hash = fold(hash ^ seeds[0], (words[offset + word] & fullMask[word]) ^ seeds[1]);
    }
    return (int) (((hash ^ (hash >>> 32)) * 0x9E37_79B9_7F4A_7C15L) >>> 32);
  }

  /** The entry with that key, or {@link Slab#NONE}. */
  int find(long[] key, int hash) {
    for (int slot = index.first(hash); slot != HashIndex.NONE; slot = index.next(slot)) {
      int entry = index.entry(slot);
      if (matches(key, slab.page(entry), slab.offset(entry))) {
        return entry;
      }
    }
    return Slab.NONE;
  }

  /** Reads the slot at which a search for that hash begins. */
  long homeSlot(int hash) {
    return index.fetch(hash);
  }

  /** The entry that {@link #find} will most likely give, without reading any entry. */
  int guess(int hash) {
    return index.guess(hash);
  }

  /** Adds an entry of the slab whose key is not yet here. */
  void add(int entry, int hash) {
    index.add(entry, hash);
  }

  void remove(int entry) {
    index.remove(entry, hash(slab.page(entry), slab.offset(entry)));
  }

  private long pair(long[] words, int at, int i) {
    long a = (words[at + i] & mask[i]) ^ seeds[i];
    long b = (words[at + i + 1] & mask[i + 1]) ^ seeds[i + 1];
    return fold(a, b);
  }

  private static long fold(long a, long b) {
    return (a * b) ^ Math.multiplyHigh(a, b);
  }

  private boolean matches(long[] key, long[] page, int offset) {
    long difference = 0;
    for (int i = 0; i < Words.HEADER_COUNT; i++) {
      difference |= (key[Words.FIRST_HEADER + i] ^ page[offset + Words.FIRST_HEADER + i]) & mask[i];
    }
    for (int word : further) {
      difference |= (key[word] ^ page[offset + word]) & fullMask[word];
    }
    return difference == 0;
  }
}
