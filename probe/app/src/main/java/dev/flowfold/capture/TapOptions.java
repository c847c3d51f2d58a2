package dev.flowfold.capture;

import java.util.List;
import java.util.Locale;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * How to capture.
 *
 * @param mechanism the one to use, or null for the best that serves
 * @param bufferOctets the kernel's buffer for each interface, shared among the threads
 * @param needsDirection whether frames must say which way they went, which can cost more
 * @param needsInterface whether frames from {@code any} must say where they were seen
 * @param flowHash shares frames among the threads where the kernel does not
 */
public record TapOptions(
    List<String> interfaces,
    @Nullable Mechanism mechanism,
    int threads,
    int snapLength,
    int bufferOctets,
    boolean promiscuous,
    @Nullable Filter filter,
    boolean needsDirection,
    boolean needsInterface,
    ToIntFunction<Frame> flowHash) {

  /** The ways to capture. */
  public enum Mechanism {
    RING,
    PCAP4J;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
