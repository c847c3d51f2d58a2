package dev.flowfold.collector;

/**
 * The memory that sessions may spend on templates, definitions and held records. Half is set aside
 * in equal shares, so that no peer can starve another; the rest goes to whoever asks first, up to
 * half of it each. One thread uses a pool.
 */
public final class MemoryPool {
  private final long shareOctets;
  private final long mostBorrowed;
  private long unborrowed;

  public MemoryPool(long octets, int maxSessions) {
    shareOctets = maxSessions == 1 ? octets : octets / 2 / maxSessions;
    unborrowed = octets - shareOctets * maxSessions;
    mostBorrowed = unborrowed / 2;
  }

  /** A third of the Java heap. */
  public static MemoryPool ofHeap(int maxSessions) {
    return new MemoryPool(Runtime.getRuntime().maxMemory() / 3, maxSessions);
  }

  /** One session's account. */
  final class Quota {
    private long used;

    /** Takes the octets if the session may have them. */
    boolean tryTake(long octets) {
      long borrowed = borrowed(used + octets);
      if (octets > 0 && (borrowed > mostBorrowed || borrowed - borrowed(used) > unborrowed)) {
        return false;
      }
      adjust(octets);
      return true;
    }

    /** Gives octets back, when negative; or takes them unasked. */
    void adjust(long octets) {
      unborrowed -= borrowed(used + octets) - borrowed(used);
      used += octets;
    }

    void close() {
      adjust(-used);
    }

    private long borrowed(long total) {
      return Math.max(0, total - shareOctets);
    }
  }
}
