package dev.flowfold.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** A window onto an input, which holds any run of octets whole so that it can be read in place. */
public final class BlockReader {
  /** Small enough to stay in a core's own cache between the kernel's copy and our reading. */
  private static final int BLOCK = 256 * 1024;

  private final Input input;
  private final Runnable beforeRead;
  private ByteBuffer bytes = ByteBuffer.allocateDirect(BLOCK);
  private final UnsafeBuffer buffer = new UnsafeBuffer(bytes);
  private int position;
  private int limit;
  private long consumedBefore;

  /** The callback runs before each read of the input, which may then wait. */
  public BlockReader(Input input, Runnable beforeRead) {
    this.input = input;
    this.beforeRead = beforeRead;
  }

  public Input input() {
    return input;
  }

  public DirectBuffer buffer() {
    return buffer;
  }

  /** Where in {@link #buffer} the next octet is; {@link #has} may move it. */
  public int position() {
    return position;
  }

  /** Where in the input the next octet is. */
  public long offset() {
    return consumedBefore + position;
  }

  /** The octets at hand, which after a failed {@link #has} are all that are left. */
  public int remaining() {
    return limit - position;
  }

  /** Brings that many octets to hand, unless the input ends first. */
  public boolean has(int octets) throws IOException {
    return limit - position >= octets || fill(octets);
  }

  /** Moves past octets that are at hand. */
  public void advance(int octets) {
    position += octets;
  }

  /** Moves past any number of octets; false if the input ends first. */
  public boolean skip(long octets) throws IOException {
    for (long left = octets; left > 0; ) {
      if (!has(1)) {
        return false;
      }
      int step = (int) Math.min(left, remaining());
      position += step;
      left -= step;
    }
    return true;
  }

  /** Ends a reading that found fewer octets than the thing at {@code start} needs. */
  public void endInside(long start, String thing) throws IOException {
    if (!input.isClosed() && offset() + remaining() > start) {
      throw input.cutShort(start, thing);
    }
  }

  private boolean fill(int octets) throws IOException {
    bytes.limit(limit).position(position);
    if (octets > bytes.capacity()) {
      bytes = ByteBuffer.allocateDirect(Math.max(octets, 2 * bytes.capacity())).put(bytes);
      buffer.wrap(bytes);
    } else {
      bytes.compact();
    }
    consumedBefore += position;
    limit -= position;
    position = 0;
    while (limit < octets) {
      beforeRead.run();
      if (input.read(bytes) < 0) {
        return false;
      }
      limit = bytes.position();
    }
    return true;
  }
}
