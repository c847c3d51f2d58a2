package dev.flowfold.transport;

import dev.flowfold.exporter.Carriage;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Holds a link to a rate, counted over whole messages. */
public final class Pacer implements Link {
  /** How far sending may run ahead, which is also the longest burst after a pause. */
  private static final long SLACK_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  private final Link link;
  private final double nanosPerOctet;
  private long freeNanos = System.nanoTime();
  private volatile boolean aborted;

  public Pacer(Link link, long bitsPerSecond) {
    this.link = link;
    this.nanosPerOctet = 8e9 / bitsPerSecond;
  }

  @Override
  public Carriage carriage() {
    return link.carriage();
  }

  @Override
  public void send(byte[] message, int length, boolean expendable) {
    long now = System.nanoTime();
    freeNanos = (freeNanos - now > 0 ? freeNanos : now) + (long) (length * nanosPerOctet);
    for (long wait; !aborted && (wait = freeNanos - SLACK_NANOS - System.nanoTime()) > 0; ) {
      LockSupport.parkNanos(Math.min(wait, 50 * SLACK_NANOS));
    }
    link.send(message, length, expendable);
  }

  @Override
  public void checkOpen() {
    link.checkOpen();
  }

  @Override
  public void flush() {
    link.flush();
  }

  @Override
  public void close() throws IOException {
    link.close();
  }

  @Override
  public void abort() {
    aborted = true;
    link.abort();
  }
}
