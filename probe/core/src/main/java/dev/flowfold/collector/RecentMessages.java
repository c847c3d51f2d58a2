package dev.flowfold.collector;

import dev.flowfold.ipfix.Message;
import java.util.concurrent.TimeUnit;
import java.util.zip.CRC32C;

/** Recognises a datagram that the network has delivered twice. */
final class RecentMessages {
  private static final int REMEMBERED = 256;
  private static final long MEMORY_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final CRC32C checksum = new CRC32C();
  private final long[] marks = new long[REMEMBERED];
  private final long[] seenNanos = new long[REMEMBERED];
  private int next;

  /** Whether this very message came lately; if not, it is remembered. */
  boolean isDuplicate(byte[] message, int length, long nowNanos) {
    checksum.reset();
    checksum.update(message, 0, length);
    long mark = checksum.getValue() << 32 | (Message.sequence(message) & 0xFFFFL) << 16 | length;
    for (int i = 0; i < REMEMBERED; i++) {
      if (marks[i] == mark && nowNanos - seenNanos[i] < MEMORY_NANOS) {
        return true;
      }
    }
    marks[next] = mark;
    seenNanos[next] = nowNanos;
    next = (next + 1) % REMEMBERED;
    return false;
  }
}
