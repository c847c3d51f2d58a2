package dev.flowfold.testing;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Writes flows as an IPFIX file, without the product's own writer. */
public final class FlowFile {
  /** 2023-11-14 09:00:00 UTC. */
  public static final long NINE = 1_699_952_400_000L;

  private final List<String> records = new ArrayList<>();

  /** The times are milliseconds after nine. */
  public FlowFile add(
      long start,
      long end,
      String source,
      int sourcePort,
      String destination,
      int destinationPort,
      long packets,
      long octets) {
    records.add(
        "%016x %016x %s %s %04x %04x %016x %016x"
            .formatted(
                NINE + start,
                NINE + end,
                Frames.address(source),
                Frames.address(destination),
                sourcePort,
                destinationPort,
                packets,
                octets));
    return this;
  }

  public FlowFile add(long start, long end, long packets, long octets) {
    return add(
        start, end, Frames.CLIENT, records.size() & 0xFFFF, Frames.SERVER, 80, packets, octets);
  }

  /** Heavy-tailed flows of a few hosts over an hour, in no order. */
  public static FlowFile random(long seed, int count) {
    Random random = new Random(seed);
    FlowFile file = new FlowFile();
    for (int i = 0; i < count; i++) {
      long start =
          random.nextInt(4) == 0 ? 60_000L * random.nextInt(60) : random.nextInt(3_600_000);
      long length =
          random.nextInt(4) == 0
              ? 60_000L * random.nextInt(9)
              : random.nextInt(1 << random.nextInt(21));
      long packets = (long) Math.pow(1000, Math.pow(random.nextDouble(), 3));
      file.add(
          start,
          start + length,
          "10.0.0." + random.nextInt(6),
          i,
          Frames.SERVER,
          80,
          packets,
          packets * (40 + random.nextInt(1460)));
    }
    return file;
  }

  public Path write(Path file) throws IOException {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    all.writeBytes(
        Wire.message()
            .template(
                256,
                "flowStartMilliseconds",
                "flowEndMilliseconds",
                "sourceIPv4Address",
                "destinationIPv4Address",
                "sourceTransportPort",
                "destinationTransportPort",
                "packetDeltaCount",
                "octetDeltaCount")
            .bytes());
    for (int at = 0; at < records.size(); at += 1000) {
      all.writeBytes(
          Wire.message()
              .sequence(at)
              .set(
                  256,
                  records.subList(at, Math.min(records.size(), at + 1000)).toArray(new String[0]))
              .bytes());
    }
    return Files.write(file, all.toByteArray());
  }
}
