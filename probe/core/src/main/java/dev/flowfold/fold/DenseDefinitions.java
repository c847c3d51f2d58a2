package dev.flowfold.fold;

import org.jspecify.annotations.Nullable;

/**
 * A copy of the short definitions with low ids, which is nearly all of them, each in a slot that
 * the id leads straight to. Finding one in the full table misses the cache four times.
 */
final class DenseDefinitions {
  private static final int SLOT_OCTETS = 48;
  private static final int MOST_IDS = 1 << 18;

  private @Nullable WireLayout[] layouts = new WireLayout[0];
  private byte[] contents = new byte[0];

  /** Null if the id is not here, although it may be defined. */
  @Nullable WireLayout layout(long id) {
    return id >= 0 && id < layouts.length ? layouts[(int) id] : null;
  }

  byte[] contents() {
    return contents;
  }

  static int offset(long id) {
    return (int) id * SLOT_OCTETS;
  }

  /** Grows, if that many definitions warrant it, and then returns true. */
  boolean growFor(int defined) {
    if (defined < layouts.length || layouts.length == MOST_IDS) {
      return false;
    }
    layouts = new WireLayout[Math.max(16, 2 * layouts.length)];
    contents = new byte[layouts.length * SLOT_OCTETS + Long.BYTES];
    return true;
  }

  /** Reads an id's slot, only to bring it into the processor's cache. */
  int fetch(long id) {
    return layout(id) == null ? 0 : contents[offset(id)] + contents[offset(id) + SLOT_OCTETS / 2];
  }

  void put(long id, WireLayout layout, byte[] content) {
    if (id < 0 || id >= layouts.length || content.length > SLOT_OCTETS) {
      return;
    }
    layouts[(int) id] = layout;
    System.arraycopy(content, 0, contents, offset(id), content.length);
  }

  void remove(long id) {
    if (layout(id) != null) {
      layouts[(int) id] = null;
    }
  }

  long footprint() {
    return contents.length + 4L * layouts.length;
  }
}
