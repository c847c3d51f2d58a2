package dev.flowfold.collector;

import dev.flowfold.ipfix.Message;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.zip.CRC32C;
import org.agrona.collections.Long2LongHashMap;

/**
 * Recognises a datagram that the network has delivered twice. It remembers two generations of them,
 * which grow with the exporter's pace as far as its quota allows.
 */
final class RecentMessages {
  private static final int LEAST_REMEMBERED = 256;
  private static final int MOST_REMEMBERED = 16_384;
  private static final int OCTETS_EACH = 64;
  private static final long MEMORY_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final long UNSEEN = Long.MIN_VALUE;

  private final CRC32C checksum = new CRC32C();
  private final long seed = ThreadLocalRandom.current().nextLong() | 1;
  private final MemoryPool.Quota quota;
  private Long2LongHashMap newer = new Long2LongHashMap(UNSEEN);
  private Long2LongHashMap older = new Long2LongHashMap(UNSEEN);
  private int generation = LEAST_REMEMBERED;
  private long begunNanos;

  RecentMessages(MemoryPool.Quota quota) {
    this.quota = quota;
  }

  /** Whether this very message came lately; if not, it is remembered. */
  boolean isDuplicate(byte[] message, int length, long nowNanos) {
    checksum.reset();
    checksum.update(message, 0, length);
    long mark =
        seed * (checksum.getValue() << 32 | (Message.sequence(message) & 0xFFFFL) << 16 | length);
    long seenNanos = newer.containsKey(mark) ? newer.get(mark) : older.get(mark);
    if (seenNanos != UNSEEN && nowNanos - seenNanos < MEMORY_NANOS) {
      return true;
    }
    if (newer.size() >= generation) {
      makeRoom(nowNanos);
    }
    begunNanos = newer.isEmpty() ? nowNanos : begunNanos;
    newer.put(mark, nowNanos);
    return false;
  }

  private void makeRoom(long nowNanos) {
    if (nowNanos - begunNanos < MEMORY_NANOS
        && generation < MOST_REMEMBERED
        && quota.tryTake((long) OCTETS_EACH * generation)) {
      generation *= 2;
    } else {
      Long2LongHashMap emptied = older;
      emptied.clear();
      older = newer;
      newer = emptied;
    }
  }
}
