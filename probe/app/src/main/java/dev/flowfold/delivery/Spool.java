package dev.flowfold.delivery;

import static java.util.Objects.requireNonNull;

import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.collector.CollectorSession;
import dev.flowfold.collector.MemoryPool;
import dev.flowfold.collector.SessionRules;
import dev.flowfold.exporter.Carriage;
import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.exporter.ExportSession;
import dev.flowfold.exporter.MessageSink;
import dev.flowfold.file.BlockReader;
import dev.flowfold.file.Input;
import dev.flowfold.file.Output;
import dev.flowfold.file.Reasons;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.transport.MessageFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Batches on disk, oldest first, in numbered files of plain IPFIX that each stand alone. What one
 * run leaves, the next sends. Its {@link Backlog} guards it.
 */
public final class Spool {
  static final int SEGMENT_OCTETS = 1 << 20;

  private static final Pattern SEGMENT = Pattern.compile("\\d{12}\\.ipfix");

  /** Numbers start here, to leave room for what is put back in front. */
  private static final long FIRST_NUMBER = 100_000_000_000L;

  private final Path folder;
  private final long maxOctets;
  private final boolean temporary;
  private final FileChannel lock;
  private final TreeMap<Long, Long> sizes = new TreeMap<>();
  private @Nullable Segment writing;
  private long octets;
  private long lowest = FIRST_NUMBER;
  private long highest = FIRST_NUMBER;

  private Spool(Path folder, long maxOctets, boolean temporary) throws IOException {
    this.folder = folder;
    this.maxOctets = maxOctets;
    this.temporary = temporary;
    lock =
        FileChannel.open(
            folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    if (!tryLock(lock)) {
      lock.close();
      throw new IOException("another flowfold is using it; give each its own --spool");
    }
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        String name = file.getFileName().toString();
        if (SEGMENT.matcher(name).matches()) {
          grow(Long.parseLong(name.substring(0, name.indexOf('.'))), Files.size(file));
        }
      }
    }
  }

  /** Opens a destination's own folder inside a spool, with whatever an earlier run left there. */
  public static Spool open(Path parent, String destination, long maxOctets) throws IOException {
    Path folder = parent.resolve(destination.replace("://", "-").replaceAll("[^\\w.-]", "_"));
    try {
      return new Spool(Files.createDirectories(folder), maxOctets, false);
    } catch (IOException e) {
      throw Reasons.cannot("spool to", folder.toString(), e);
    }
  }

  /** A spool that is gone when it is closed. */
  public static Spool temporary(long maxOctets) throws IOException {
    try {
      return new Spool(Files.createTempDirectory("flowfold-spool"), maxOctets, true);
    } catch (IOException e) {
      throw Reasons.cannot("spool to", "a temporary folder", e);
    }
  }

  boolean isEmpty() {
    return sizes.isEmpty();
  }

  boolean isTemporary() {
    return temporary;
  }

  long octets() {
    return octets;
  }

  boolean hasRoomFor(Batch batch) {
    return octets + batch.length() <= maxOctets;
  }

  void append(Batch batch) throws IOException {
    Segment segment = writing != null ? writing : new Segment(highest + 1);
    writing = segment;
    try {
      segment.write(batch);
    } catch (IOException e) {
      endSegment();
      throw e;
    }
    if (sizes.getOrDefault(segment.number, 0L) >= SEGMENT_OCTETS) {
      endSegment();
    }
  }

  /** Puts batches before all the rest, whether or not there is room. */
  void prepend(Collection<Batch> batches) throws IOException {
    endSegment();
    List<List<Batch>> segments = new ArrayList<>();
    int filled = SEGMENT_OCTETS;
    for (Batch batch : batches) {
      if (filled >= SEGMENT_OCTETS) {
        segments.add(0, new ArrayList<>());
        filled = 0;
      }
      segments.get(0).add(batch);
      filled += batch.length();
    }
    for (List<Batch> contents : segments) {
      Segment segment = new Segment(lowest - 1);
      try (segment.out) {
        for (Batch batch : contents) {
          segment.write(batch);
        }
      }
    }
  }

  /** Reads the oldest file, which stays until {@link #delete}, and returns its number. */
  long readOldest(BatchSink sink) {
    long number = sizes.firstKey();
    if (writing != null && writing.number == number) {
      endSegment();
    }
    Origin origin = new Origin(path(number).toString(), null);
    try (Input input = Input.open(origin.name());
        CollectorSession session =
            new CollectorSession(
                origin,
                new SessionRules.Stored(),
                MemoryPool.ofHeap(1),
                sink,
                new CollectorCounts())) {
      input.identify();
      MessageFile.read(
          new BlockReader(input, () -> {}),
          (message, length) -> session.accept(message, length, 0, 0));
    } catch (IOException e) {
      warn(e);
    }
    return number;
  }

  void delete(long number) {
    octets -= requireNonNull(sizes.remove(number));
    try {
      Files.deleteIfExists(path(number));
    } catch (IOException e) {
      warn(Reasons.cannot("delete", path(number).toString(), e));
    }
  }

  void close() {
    endSegment();
    try {
      lock.close();
      if (temporary) {
        List.copyOf(sizes.keySet()).forEach(this::delete);
        Files.delete(folder.resolve("lock"));
        Files.delete(folder);
      }
    } catch (IOException e) {
      warn(e);
    }
  }

  private void endSegment() {
    Segment segment = writing;
    writing = null;
    try {
      if (segment != null) {
        segment.out.close();
      }
    } catch (IOException e) {
      warn(e);
    }
  }

  private void grow(long number, long more) {
    sizes.merge(number, more, Long::sum);
    octets += more;
    lowest = Math.min(lowest, number);
    highest = Math.max(highest, number);
  }

  private Path path(long number) {
    return folder.resolve(String.format(Locale.ROOT, "%012d.ipfix", number));
  }

  private static boolean tryLock(FileChannel file) throws IOException {
    try {
      return file.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }

  private static void warn(IOException e) {
    LoggerFactory.getLogger(Spool.class).warn("{}", e.getMessage());
  }

  /** A file that is being written. */
  private final class Segment implements MessageSink {
    final long number;
    final Output out;
    private final ExportSession session =
        new ExportSession(null, Carriage.RELIABLE, this, new ExportCounts());

    Segment(long number) throws IOException {
      this.number = number;
      this.out = Output.create(path(number).toString());
      grow(number, 0);
    }

    void write(Batch batch) throws IOException {
      try {
        session.accept(batch, 0);
        session.flush(0);
      } catch (UncheckedIOException e) {
        throw e.getCause();
      }
    }

    @Override
    public void send(byte[] message, int length, boolean expendable) {
      try {
        out.write(message, 0, length);
        grow(number, length);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
