package dev.flowfold.meter;

import dev.flowfold.ipfix.HashIndex;
import java.util.Arrays;

/** Numbered entries of so many longs each, in pages that are added as needed and never moved. */
final class Slab {
  static final int NONE = HashIndex.NONE;

  private static final int PAGE_BITS = 12;
  private static final int PAGE_ENTRIES = 1 << PAGE_BITS;

  private final int stride;
  private long[][] pages = new long[0][];
  private int neverUsed;
  private int firstFree = NONE;
  private int size;

  Slab(int stride) {
    this.stride = stride;
  }

  int size() {
    return size;
  }

  /** The longs in an entry. */
  int stride() {
    return stride;
  }

  long[] page(int entry) {
    return pages[entry >>> PAGE_BITS];
  }

  /** Where an entry starts in its {@link #page}. */
  int offset(int entry) {
    return (entry & (PAGE_ENTRIES - 1)) * stride;
  }

  long get(int entry, int word) {
    return page(entry)[offset(entry) + word];
  }

  /** Reads from each cache line of an entry of the usual size. */
  long fetch(int entry) {
    long[] page = page(entry);
    int at = offset(entry);
    return page[at] + page[at + stride / 2] + page[at + stride - 1];
  }

  void set(int entry, int word, long value) {
    page(entry)[offset(entry) + word] = value;
  }

  /** A new entry that holds a copy of those words. */
  int add(long[] words) {
    int entry = firstFree;
    if (entry != NONE) {
      firstFree = (int) get(entry, 0);
    } else {
      entry = neverUsed++;
      if (entry >>> PAGE_BITS == pages.length) {
        pages = Arrays.copyOf(pages, pages.length + 1);
        pages[pages.length - 1] = new long[PAGE_ENTRIES * stride];
      }
    }
    System.arraycopy(words, 0, page(entry), offset(entry), stride);
    size++;
    return entry;
  }

  void remove(int entry) {
    set(entry, 0, firstFree);
    firstFree = entry;
    size--;
  }
}
