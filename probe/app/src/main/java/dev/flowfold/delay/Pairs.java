package dev.flowfold.delay;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The packets of one leg's window, oldest first, and found by their digests. A digest of 32 bits
 * matches one of 64 whose lower half it is.
 */
final class Pairs {
  static final int FIRST = 0;
  static final int SECOND = 1;
  static final int NONE = -1;
  static final long UNSEEN = Long.MAX_VALUE;

  // An entry begins with its time at each of the two points.
  static final int DIGEST = 2;
  static final int LENGTH = 3;
  static final int FLOW = 4;
  static final int STRIDE = FLOW + FlowWords.COUNT;

  // Marks above the length.
  static final long AMBIGUOUS = 1L << 32;
  static final long REORDERED = 1L << 33;
  static final long LATE = 1L << 34;

  private static final int PAGE_BITS = 12;
  private static final int PAGE_ENTRIES = 1 << PAGE_BITS;

  /** The most digests in a window that share a lower half, and so a run of slots. */
  private static final int MOST_NAMESAKES = 16;

  private final long multiplier = ThreadLocalRandom.current().nextLong() | 1;
  private final Deque<long[]> sparePages = new ArrayDeque<>();
  private final long[][] pages;

  private final int wrap;
  private final long[] noPage = new long[0];

  /**
   * Open addressing. A slot has a digest's lower half above an entry's number plus one, or is 0.
   */
  private long[] slots = new long[1024];

  private int oldest;
  private int size;

  Pairs(Room room) {
    int entries = Math.max(4 * PAGE_ENTRIES, room.pairs());
    wrap = entries - 1;
    pages = new long[entries >> PAGE_BITS][];
    Arrays.fill(pages, noPage);
  }

  int size() {
    return size;
  }

  boolean isFull() {
    return size > wrap - 2 * PAGE_ENTRIES;
  }

  /** The entry that many after the oldest. */
  int after(int places) {
    return (oldest + places) & wrap;
  }

  /** The earlier of an entry's times. */
  long timeNanos(int entry) {
    return Math.min(page(entry)[offset(entry)], page(entry)[offset(entry) + 1]);
  }

  /** The later of an entry's times, from which its window runs. */
  long lastNanos(int entry) {
    return hasBothTimes(entry)
        ? Math.max(page(entry)[offset(entry)], page(entry)[offset(entry) + 1])
        : timeNanos(entry);
  }

  /** Reads the slot at which a search for that digest begins. */
  long fetchSlot(long digest) {
    return slots[home((int) digest)];
  }

  long fetchSlotOf(int entry) {
    return fetchSlot(page(entry)[offset(entry) + DIGEST]);
  }

  int oldest() {
    return oldest;
  }

  long[] page(int entry) {
    return pages[entry >>> PAGE_BITS];
  }

  static int offset(int entry) {
    return (entry & (PAGE_ENTRIES - 1)) * STRIDE;
  }

  boolean hasBothTimes(int entry) {
    return Math.max(page(entry)[offset(entry)], page(entry)[offset(entry) + 1]) != UNSEEN;
  }

  static boolean areAlike(long digest, long other) {
    return other == digest || other >>> 32 == 0 || digest >>> 32 == 0;
  }

  /**
   * The slot of the newest entry with that digest, or the empty one where it would go; or, if too
   * many share its lower half, the slot of one of those.
   */
  int slotOf(long digest) {
    int namesakes = 0;
    int slot = home((int) digest);
    for (long held; (held = slots[slot]) != 0; slot = (slot + 1) & (slots.length - 1)) {
      if ((int) (held >> 32) == (int) digest) {
        int entry = (int) held - 1;
        long other = page(entry)[offset(entry) + DIGEST];
        if (areAlike(digest, other) || ++namesakes == MOST_NAMESAKES) {
          break;
        }
      }
    }
    return slot;
  }

  /** The entry in a slot, or {@link #NONE}. */
  int entryIn(int slot) {
    return (int) slots[slot] - 1;
  }

  /** Makes a sighting the newest entry, which takes over the slot of its digest. */
  void add(int slot, int side, long[] words, int from, long marks) {
    int entry = (oldest + size++) & wrap;
    if (page(entry).length == 0) {
      pages[entry >>> PAGE_BITS] =
          sparePages.isEmpty() ? new long[PAGE_ENTRIES * STRIDE] : sparePages.removeLast();
    }
    long[] page = page(entry);
    int at = offset(entry);
    page[at + side] = words[from + Sightings.TIME];
    page[at + 1 - side] = UNSEEN;
    page[at + DIGEST] = words[from + Sightings.DIGEST];
    page[at + LENGTH] = words[from + Sightings.LENGTH] | marks;
    System.arraycopy(words, from + Sightings.FLOW, page, at + FLOW, FlowWords.COUNT);
    slots[slot] = words[from + Sightings.DIGEST] << 32 | (entry + 1);
    if (5 * size > 2 * slots.length) {
      grow();
    }
  }

  void removeOldest() {
    int entry = oldest;
    unindex(entry);
    oldest = (oldest + 1) & wrap;
    size--;
    if (offset(oldest) == 0) {
      sparePages.addLast(page(entry));
      pages[entry >>> PAGE_BITS] = noPage;
    }
  }

  private void unindex(int entry) {
    int mask = slots.length - 1;
    int hole = home((int) page(entry)[offset(entry) + DIGEST]);
    while ((int) slots[hole] != entry + 1) {
      if (slots[hole] == 0) {
        return;
      }
      hole = (hole + 1) & mask;
    }
    for (int slot = (hole + 1) & mask; slots[slot] != 0; slot = (slot + 1) & mask) {
      if (((slot - home((int) (slots[slot] >> 32))) & mask) >= ((slot - hole) & mask)) {
        slots[hole] = slots[slot];
        hole = slot;
      }
    }
    slots[hole] = 0;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    for (long held : old) {
      if (held != 0) {
        int slot = home((int) (held >> 32));
        while (slots[slot] != 0) {
          slot = (slot + 1) & (slots.length - 1);
        }
        slots[slot] = held;
      }
    }
  }

  private int home(int digest) {
    return (int) ((digest * multiplier) >>> Long.numberOfLeadingZeros(slots.length - 1L));
  }
}
