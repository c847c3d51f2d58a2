package dev.flowfold.file;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessMode;
import java.nio.file.Files;
import java.nio.file.Path;

/** A file or standard output, compressed if its name asks for it, that fails in sentences. */
public final class Output extends OutputStream {
  private final String name;
  private final OutputStream out;
  private final boolean owned;

  private Output(String name, OutputStream out, boolean owned) {
    this.name = name;
    this.out = out;
    this.owned = owned;
  }

  /** Creates a file, or empties the one that is there. */
  public static Output create(String path) throws IOException {
    try {
      OutputStream file = Files.newOutputStream(Path.of(path));
      Compression compression = Compression.ofName(path);
      return new Output(path, compression == null ? file : compression.compress(file), true);
    } catch (IOException e) {
      throw Reasons.cannot("write", path, e);
    }
  }

  /** Throws if that file could not be created, and leaves it as it is. */
  public static void check(String path) throws IOException {
    Path file = Path.of(path).toAbsolutePath();
    Path subject = Files.exists(file) ? file : requireNonNull(file.getParent());
    try {
      subject.getFileSystem().provider().checkAccess(subject, AccessMode.WRITE);
      if (Files.isDirectory(file)) {
        throw new IOException("Is a directory");
      }
    } catch (IOException e) {
      throw Reasons.cannot("write", path, e);
    }
  }

  /**
   * Whether that path, or standard output for {@code -}, is a pipe or the like, which can stall.
   */
  public static boolean isStream(String path) {
    return Input.isStream(path.equals("-") ? "/dev/stdout" : path);
  }

  /** Standard output, which closing only flushes. */
  public static Output standard(OutputStream out) {
    return new Output("standard output", out, false);
  }

  @Override
  public void write(int octet) throws IOException {
    write(new byte[] {(byte) octet}, 0, 1);
  }

  @Override
  public void write(byte[] data, int offset, int length) throws IOException {
    try {
      out.write(data, offset, length);
    } catch (IOException e) {
      throw explained(e);
    }
  }

  @Override
  public void flush() throws IOException {
    try {
      out.flush();
    } catch (IOException e) {
      throw explained(e);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      if (owned) {
        out.close();
      } else {
        out.flush();
      }
    } catch (IOException e) {
      throw explained(e);
    }
  }

  private IOException explained(IOException e) {
    return String.valueOf(e.getMessage()).contains("Broken pipe")
        ? new ClosedPipeException(name, e)
        : Reasons.cannot("write", name, e);
  }
}
