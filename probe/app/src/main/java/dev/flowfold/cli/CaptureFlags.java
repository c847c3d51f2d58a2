package dev.flowfold.cli;

import dev.flowfold.capture.Filter;
import dev.flowfold.capture.TapOptions;
import dev.flowfold.meter.FlowHash;
import dev.flowfold.meter.MeterField;
import dev.flowfold.meter.MeterOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of live capture. */
final class CaptureFlags {
  /** Room for the headers of a few tunnels, before the octets that a digest covers. */
  private static final int HEADER_ROOM = 480;

  private static final int LEAST_SNAP_LENGTH = 64;
  private static final int MOST_THREADS = 64;

  @Option(
      order = 1,
      names = {"-i", "--interface"},
      paramLabel = "INTERFACE",
      description = "Capture live; 'flowfold interfaces' lists them. Repeatable.")
  List<String> interfaces = new ArrayList<>();

  @Option(
      order = 4,
      names = "--filter",
      paramLabel = "EXPRESSION",
      description = "Take only what this BPF expression does, as for tcpdump; also from files.")
  @Nullable String filter;

  @Option(
      order = 20,
      names = "--capture",
      paramLabel = "HOW",
      description = "Live: ring or pcap4j (the ring where it can serve).")
  TapOptions.@Nullable Mechanism mechanism;

  @Option(
      order = 21,
      names = "--threads",
      paramLabel = "N",
      description = "Live: share the flows among this many caches (1).")
  int threads = 1;

  @Option(
      order = 22,
      names = "--snap-length",
      paramLabel = "OCTETS",
      description = "Live: how much of each frame to capture (512).")
  @Nullable Integer snapLength;

  @Option(
      order = 23,
      names = "--buffer-size",
      paramLabel = "SIZE",
      converter = Quantities.Size.class,
      description = "Live: the kernel's buffer for each interface (64MiB).")
  long bufferSize = 64L << 20;

  @Option(
      order = 24,
      names = "--no-promiscuous",
      description = "Live: take only what is addressed to this machine.")
  boolean notPromiscuous;

  @Nullable Filter filter() throws IOException {
    try {
      return filter == null ? null : Filter.of(filter);
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }

  TapOptions options(MeterOptions meter) throws IOException {
    if (new HashSet<>(interfaces).size() < interfaces.size()) {
      throw new UsageException(
          "an interface is named twice, and its packets would count twice; name it once");
    }
    int snap = snapLength == null ? HEADER_ROOM + meter.payloadOctets() : snapLength;
    return new TapOptions(
        interfaces,
        mechanism,
        (int) Quantities.within("--threads", threads, 1, MOST_THREADS),
        (int) Quantities.within("--snap-length", snap, LEAST_SNAP_LENGTH, 0xFFFF),
        (int) Quantities.within("--buffer-size", bufferSize, 1 << 12, 1 << 30),
        !notPromiscuous,
        filter(),
        meter.uses(MeterField.DIRECTION),
        meter.uses(MeterField.INTERFACE),
        FlowHash::of);
  }
}
