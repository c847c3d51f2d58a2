package dev.flowfold.capture;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.AtomicBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.ringbuffer.ManyToOneRingBuffer;
import org.agrona.concurrent.ringbuffer.RingBufferDescriptor;

/** One thread's queue of frames, which the pcap4j loops of all the interfaces fill. */
final class QueuedTap implements Tap {
  private static final int QUEUE_OCTETS = 4 << 20;
  private static final int FRAMES_A_POLL = 1024;
  private static final long FULL_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  // A queued frame's header.
  private static final int TIME = 0;
  private static final int WIRE_LENGTH = 8;
  private static final int LINK_TYPE = 12;
  private static final int INTERFACE = 16;
  private static final int OUTGOING = 20;
  private static final int DATA = 24;

  private final ManyToOneRingBuffer queue =
      new ManyToOneRingBuffer(
          new UnsafeBuffer(
              ByteBuffer.allocateDirect(QUEUE_OCTETS + RingBufferDescriptor.TRAILER_LENGTH)));
  private final Frame frame = new Frame();
  private final List<Pcap4jFeed> feeds;
  private long idlePolls;
  private volatile boolean closed;

  private QueuedTap(List<Pcap4jFeed> feeds) {
    this.feeds = feeds;
  }

  static List<Tap> openAll(TapOptions options, List<Watch> watches) throws IOException {
    // pcap4j looks for the library under a name that only the development package has.
    System.getProperties().putIfAbsent("org.pcap4j.core.pcapLibName", Libpcap.load().name());
    List<Pcap4jFeed> feeds = new ArrayList<>();
    List<QueuedTap> taps = new ArrayList<>();
    while (taps.size() < options.threads()) {
      taps.add(new QueuedTap(feeds));
    }
    try {
      for (Watch watch : watches) {
        for (Pcap4jFeed.Way way : Pcap4jFeed.Way.needed(options, watch.check())) {
          feeds.add(
              new Pcap4jFeed(
                  watch,
                  way,
                  options,
                  frame -> taps.get(share(frame, options, taps.size())).offer(frame)));
        }
      }
    } catch (IOException e) {
      feeds.forEach(Pcap4jFeed::release);
      throw e;
    }
    feeds.forEach(Pcap4jFeed::start);
    return List.copyOf(taps);
  }

  @Override
  public boolean poll(Consumer<Frame> handler) {
    int frames =
        queue.read(
            (type, buffer, at, length) -> handler.accept(point(buffer, at, length)), FRAMES_A_POLL);
    for (int i = 0; i < feeds.size(); i++) {
      feeds.get(i).rethrow();
    }
    if (frames == 0 && queue.size() == 0) {
      LockSupport.parkNanos(
          TimeUnit.MILLISECONDS.toNanos(LATENCY_MILLIS * (idlePolls++ < 20 ? 1L : 4L)));
    } else {
      idlePolls = 0;
    }
    return frames > 0;
  }

  @Override
  public void drain(Consumer<Frame> handler) {
    feeds.forEach(Pcap4jFeed::stop);
    while (feeds.stream().anyMatch(Pcap4jFeed::isRunning) || queue.size() > 0) {
      poll(handler);
    }
  }

  @Override
  public void close() {
    closed = true;
    feeds.forEach(Pcap4jFeed::stop);
  }

  private static int share(Frame frame, TapOptions options, int taps) {
    return taps == 1 ? 0 : Math.floorMod(options.flowHash().applyAsInt(frame), taps);
  }

  /** Waits while the queue is full, which leaves any dropping, and its count, to the kernel. */
  private void offer(Frame captured) {
    int at;
    while ((at = queue.tryClaim(1, DATA + captured.capturedLength())) < 0) {
      if (closed) {
        return;
      }
      LockSupport.parkNanos(FULL_PAUSE_NANOS);
    }
    AtomicBuffer buffer = queue.buffer();
    buffer.putLong(at + TIME, captured.timeNanos());
    buffer.putInt(at + WIRE_LENGTH, (int) captured.wireLength());
    buffer.putInt(at + LINK_TYPE, captured.linkType());
    buffer.putInt(at + INTERFACE, captured.interfaceIndex());
    buffer.putInt(at + OUTGOING, captured.isOutgoing() ? 1 : 0);
    buffer.putBytes(at + DATA, captured.buffer(), captured.offset(), captured.capturedLength());
    queue.commit(at);
  }

  private Frame point(DirectBuffer buffer, int at, int length) {
    frame.link(buffer.getInt(at + LINK_TYPE), ByteOrder.nativeOrder());
    frame.wrap(
        buffer,
        at + DATA,
        length - DATA,
        buffer.getInt(at + WIRE_LENGTH),
        buffer.getLong(at + TIME));
    frame.seenAt(buffer.getInt(at + INTERFACE), buffer.getInt(at + OUTGOING) == 1);
    return frame;
  }
}
