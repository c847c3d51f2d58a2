package dev.flowfold.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongUnaryOperator;

/** Writes what two points see of UDP packets that are each unlike any other. */
public final class TwoPoints {
  public static final long MILLI = 1_000_000;
  public static final long START = Traces.START_SECONDS * 1000 * MILLI;

  private final List<List<Map.Entry<Long, String>>> seen =
      List.of(new ArrayList<>(), new ArrayList<>());
  private int serial;

  /** The next packet between the usual two hosts. */
  public String frame(boolean fromClient) {
    return fromClient ? frame(Frames.CLIENT, Frames.SERVER) : frame(Frames.SERVER, Frames.CLIENT);
  }

  public String frame(String source, String destination) {
    return Frames.ethernet(
        Frames.ip(source, destination, 17, "0007 0007 000c 0000 %08x".formatted(serial++)));
  }

  /** The times count from the start; null means that the point did not see it. */
  public TwoPoints add(String frame, Long atA, Long atB) {
    if (atA != null) {
      seen.get(0).add(Map.entry(START + atA, frame));
    }
    if (atB != null) {
      seen.get(1).add(Map.entry(START + atB, frame));
    }
    return this;
  }

  /** A packet each way in each of so many milliseconds. B's clock is at a function of A's. */
  public TwoPoints steady(int count, long delay, LongUnaryOperator clockOfB) {
    for (long sent = 0; sent < count * MILLI; sent += MILLI) {
      add(frame(true), sent, clockOfB.applyAsLong(sent + delay));
      add(frame(false), sent + delay, clockOfB.applyAsLong(sent));
    }
    return this;
  }

  /** The two captures. */
  public List<Path> write(Path folder) throws IOException {
    List<Path> files = List.of(folder.resolve("a.pcap"), folder.resolve("b.pcap"));
    for (int side = 0; side < 2; side++) {
      StringBuilder hex =
          new StringBuilder("a1b23c4d 0002 0004 00000000 00000000 0000ffff 00000001");
      seen.get(side).stream()
          .sorted(Map.Entry.comparingByKey())
          .forEach(
              packet ->
                  hex.append(
                      "%08x %08x %3$08x %3$08x %4$s"
                          .formatted(
                              packet.getKey() / 1_000_000_000,
                              packet.getKey() % 1_000_000_000,
                              Frames.length(packet.getValue()),
                              packet.getValue())));
      Files.write(files.get(side), Wire.hex(hex.toString()));
    }
    return files;
  }
}
