package dev.flowfold.file;

import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A file or standard input, decompressed if it needs to be, and read a block at a time. One thread
 * reads it; any may close it, which ends a read that is waiting.
 */
public final class Input implements Closeable {
  static final String STANDARD = "standard input";

  private static final int DECOMPRESSED_BLOCK = 64 * 1024;

  private final String name;
  private final FileChannel channel;
  private final long size;
  private ByteBuffer head = ByteBuffer.allocate(0);
  private @Nullable InputStream decompressed;
  private byte[] block = new byte[0];
  private FileKind kind = FileKind.EMPTY;
  private long delivered;
  private final AtomicLong consumed = new AtomicLong();
  private volatile boolean closed;

  private Input(String name, FileChannel channel, long size) {
    this.name = name;
    this.channel = channel;
    this.size = size;
  }

  /** Opens a path, or standard input for {@code -}, without reading yet. */
  public static Input open(String path) throws IOException {
    if (path.equals("-")) {
      return new Input(STANDARD, new FileInputStream(FileDescriptor.in).getChannel(), -1);
    }
    try {
      Path file = Path.of(path);
      return new Input(
          path, FileChannel.open(file), Files.isRegularFile(file) ? Files.size(file) : -1);
    } catch (IOException e) {
      throw Reasons.cannot("read", path, e);
    }
  }

  /**
   * Like {@link #open(String)}; a named pipe with no writer is waited for only until told to stop.
   */
  public static Input open(String path, BooleanSupplier stopped) throws IOException {
    if (path.equals("-") || !isStream(path)) {
      return open(path);
    }
    FutureTask<Input> opening = new FutureTask<>(() -> open(path));
    Thread opener = new Thread(opening, "open");
    opener.setDaemon(true);
    opener.start();
    while (!opening.isDone() && !stopped.getAsBoolean()) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
    }
    try {
      return opening.isDone() ? opening.get() : open("/dev/null");
    } catch (ExecutionException | InterruptedException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e);
    }
  }

  /** Whether that path is a pipe or the like, whose data may come slowly and for ever. */
  public static boolean isStream(String path) {
    Path file = Path.of(path.equals("-") ? "/dev/stdin" : path);
    return Files.exists(file) && !Files.isRegularFile(file);
  }

  public String name() {
    return name;
  }

  /** Reads the first octets, through any compression, and says what they are. Call it first. */
  public FileKind identify() throws IOException {
    byte[] first = readHead();
    Compression compression = Compression.ofContent(first);
    if (compression != null) {
      block = new byte[DECOMPRESSED_BLOCK];
      try {
        decompressed =
            compression.decompress(
                new SequenceInputStream(new ByteArrayInputStream(first), new Raw()));
      } catch (IOException e) {
        throw undecodable(e);
      }
      first = readHead();
    }
    head = ByteBuffer.wrap(first);
    delivered = 0;
    kind = FileKind.of(first);
    return kind;
  }

  public FileKind kind() {
    return kind;
  }

  /** Reads some octets into a buffer that has room; -1 at the end, or once closed. */
  public int read(ByteBuffer target) throws IOException {
    int count;
    if (closed) {
      return -1;
    }
    if (head.hasRemaining()) {
      count = Math.min(head.remaining(), target.remaining());
      target.put(head.array(), head.position(), count);
      head.position(head.position() + count);
    } else {
      count = decompressed == null ? readRaw(target) : readDecompressed(decompressed, target);
    }
    delivered += Math.max(0, count);
    return count;
  }

  /** Whether the end came from {@link #close}, so that a record cut in two is no damage. */
  public boolean isClosed() {
    return closed;
  }

  /** How much has been read, from 0 to 1; negative if the size is not known. Any thread may ask. */
  public double progress() {
    return size > 0 ? (double) consumed.get() / size : -1;
  }

  /** The failure of finding damage at that offset of the content. */
  public IOException damaged(long offset, String what) {
    return failure("damaged", offset, ": " + what);
  }

  /** The failure of meeting the end inside something that starts at that offset. */
  IOException cutShort(long offset, String inside) {
    return failure(
        "cut short", delivered, ", inside " + inside + " that begins at offset " + offset);
  }

  /** Makes this the end, whatever is left. */
  @Override
  public void close() {
    closed = true;
    try {
      channel.close();
    } catch (IOException e) {
      // Nothing was written, so nothing can be lost.
    }
  }

  private IOException failure(String state, long offset, String detail) {
    String of = decompressed == null ? "" : " of its content";
    return new IOException(
        name
            + " is "
            + state
            + " at offset "
            + offset
            + of
            + detail
            + "; all before that was read");
  }

  private byte[] readHead() throws IOException {
    ByteBuffer first = ByteBuffer.allocate(FileKind.HEAD_LENGTH);
    while (first.hasRemaining() && read(first) >= 0) {
      // A pipe may give the first octets one by one.
    }
    return Arrays.copyOf(first.array(), first.position());
  }

  private int readRaw(ByteBuffer target) throws IOException {
    try {
      int count = channel.read(target);
      consumed.addAndGet(Math.max(0, count));
      return count;
    } catch (IOException e) {
      if (closed) {
        return -1;
      }
      throw Reasons.cannot("read", name, e);
    }
  }

  private int readDecompressed(InputStream in, ByteBuffer target) throws IOException {
    try {
      int count = in.read(block, 0, Math.min(block.length, target.remaining()));
      target.put(block, 0, Math.max(0, count));
      return count;
    } catch (IOException | RuntimeException e) {
      if (closed) {
        return -1;
      }
      throw undecodable(e);
    }
  }

  private IOException undecodable(Exception e) {
    return e instanceof EOFException || e.getMessage() == null
        ? failure("cut short", delivered, ", inside its compressed data")
        : damaged(delivered, "it cannot be decompressed (" + e.getMessage() + ")");
  }

  /** The file as it is stored, for a decompressor. */
  private final class Raw extends InputStream {
    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      return readRaw(ByteBuffer.wrap(target, offset, length));
    }
  }
}
