package dev.flowfold.capture;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** One thread's share of the frames of some interfaces. That thread alone calls it. */
public interface Tap extends AutoCloseable {
  /** How long the kernel may keep a frame before it hands it over. */
  int LATENCY_MILLIS = 50;

  /**
   * Hands on the frames that have come, first waiting a little if none has; says whether any had.
   */
  boolean poll(Consumer<Frame> handler);

  /** Takes no more frames, and hands on those that were already captured. */
  void drain(Consumer<Frame> handler);

  @Override
  void close();

  /**
   * Opens one tap for each thread. All of a flow's packets go to the same one.
   *
   * @param watches one for each interface, in their order
   */
  static List<Tap> open(TapOptions options, List<Watch> watches) throws IOException {
    for (Watch watch : watches) {
      watch.check();
    }
    if (options.mechanism() == TapOptions.Mechanism.PCAP4J
        || (options.mechanism() == null && !Device.isLinux())) {
      return QueuedTap.openAll(options, watches);
    }
    try {
      return RingTap.openAll(options, watches);
    } catch (Ring.UnavailableException e) {
      if (options.mechanism() != null) {
        throw e;
      }
      LoggerFactory.getLogger(Tap.class)
          .warn("{}; capturing through pcap4j, which is slower", e.getMessage());
      return QueuedTap.openAll(options, watches);
    }
  }
}
