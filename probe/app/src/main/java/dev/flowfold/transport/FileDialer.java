package dev.flowfold.transport;

import dev.flowfold.exporter.Carriage;
import dev.flowfold.file.Output;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Locale;
import java.util.regex.Pattern;

/** Writes an IPFIX File (RFC 5655), or a series of them that each stand alone. */
public final class FileDialer implements Dialer {
  private static final Pattern ENDINGS = Pattern.compile("(\\.[A-Za-z]+)?(\\.(gz|zst|bz2|xz))?$");

  private final String path;
  private final boolean rotates;
  private final OutputStream standardOutput;
  private int serial;

  /** The path {@code -} stands for that standard output. */
  public FileDialer(String path, boolean rotates, OutputStream standardOutput) {
    this.path = path;
    this.rotates = rotates;
    this.standardOutput = standardOutput;
  }

  @Override
  public void check() throws IOException {
    if (!path.equals("-")) {
      Output.check(path);
    }
  }

  @Override
  public Link open(long epochSeconds) throws IOException {
    if (path.equals("-")) {
      return new FileLink(Output.standard(standardOutput));
    }
    return new FileLink(Output.create(rotates ? nextName(epochSeconds) : path));
  }

  /** Such as {@code flows-20260102T030405Z-0001.ipfix}; a file that is there is never replaced. */
  private String nextName(long epochSeconds) {
    String time = Instant.ofEpochSecond(epochSeconds).toString().replaceAll("[-:]", "");
    String name;
    do {
      String infix = String.format(Locale.ROOT, "-%s-%04d", time, ++serial);
      name = ENDINGS.matcher(path).replaceFirst(infix + "$0");
    } while (Files.exists(Path.of(name)));
    return name;
  }

  /** Each message is one write, so that a kill leaves whole messages. */
  private record FileLink(Output out) implements Link {
    @Override
    public Carriage carriage() {
      return Carriage.RELIABLE;
    }

    @Override
    public void send(byte[] message, int length, boolean expendable) {
      try {
        out.write(message, 0, length);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void flush() {
      try {
        out.flush();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void close() throws IOException {
      out.close();
    }

    @Override
    public void abort() {
      // A file has no far end to wait for.
    }
  }
}
