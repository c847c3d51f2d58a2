package dev.flowfold.meter;

/** A doubly linked list of a slab's entries, whose links lie in one word of each. */
final class Chain {
  private static final long LOW_HALF = 0xFFFF_FFFFL;

  private final Slab slab;
  private final int word;
  private int first = Slab.NONE;
  private int last = Slab.NONE;

  Chain(Slab slab, int word) {
    this.slab = slab;
    this.word = word;
  }

  /** The entry appended longest ago, or {@link Slab#NONE}. */
  int first() {
    return first;
  }

  /** The entry appended after this one, or {@link Slab#NONE}. */
  int next(int entry) {
    return (int) slab.get(entry, word);
  }

  /** Reads an entry's neighbours, which taking it out will write to. */
  long fetchNeighbours(int entry) {
    long links = slab.get(entry, word);
    return slab.get(Math.max(0, (int) (links >> 32)), word)
        + slab.get(Math.max(0, (int) links), word);
  }

  void append(int entry) {
    slab.set(entry, word, (long) last << 32 | (Slab.NONE & LOW_HALF));
    setNext(last, entry);
    last = entry;
  }

  void remove(int entry) {
    long links = slab.get(entry, word);
    int previous = (int) (links >> 32);
    int next = (int) links;
    setNext(previous, next);
    if (next == Slab.NONE) {
      last = previous;
    } else {
      slab.set(next, word, (long) previous << 32 | (slab.get(next, word) & LOW_HALF));
    }
  }

  void moveToEnd(int entry) {
    if (entry != last) {
      remove(entry);
      append(entry);
    }
  }

  private void setNext(int entry, int next) {
    if (entry == Slab.NONE) {
      first = next;
    } else {
      slab.set(entry, word, (slab.get(entry, word) & ~LOW_HALF) | (next & LOW_HALF));
    }
  }
}
