package dev.flowfold.file;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.HexFormat;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorOutputStream;
import org.jspecify.annotations.Nullable;

/** The compressed formats: read by their content, and written by a file name's ending. */
enum Compression {
  GZIP(".gz", "1f8b"),
  ZSTD(".zst", "28b52ffd"),
  BZIP2(".bz2", "425a68"),
  XZ(".xz", "fd377a585a00");

  private static final int BUFFER = 64 * 1024;
  private static final int XZ_MEMORY_KIB =
      (int) Math.min(256 * 1024, Runtime.getRuntime().maxMemory() / 1024 * 3 / 5);

  private final String suffix;
  private final String magic;

  Compression(String suffix, String magic) {
    this.suffix = suffix;
    this.magic = magic;
  }

  static @Nullable Compression ofContent(byte[] head) {
    String hex = HexFormat.of().formatHex(head);
    for (Compression each : values()) {
      if (hex.startsWith(each.magic)) {
        return each;
      }
    }
    // pzstd begins its files with a skippable frame.
    return hex.startsWith("502a4d18") ? ZSTD : null;
  }

  static @Nullable Compression ofName(String name) {
    for (Compression each : values()) {
      if (name.toLowerCase(Locale.ROOT).endsWith(each.suffix)) {
        return each;
      }
    }
    return null;
  }

  /** Reads on through streams that were joined end to end, as {@code cat a.gz b.gz} makes. */
  InputStream decompress(InputStream in) throws IOException {
    return this == GZIP
        ? new GZIPInputStream(new NeverIdle(in), BUFFER)
        : Libraries.decompress(this, in);
  }

  OutputStream compress(OutputStream out) throws IOException {
    return this == GZIP ? new GZIPOutputStream(out, BUFFER, true) : Libraries.compress(this, out);
  }

  /** Apart, so that the libraries' classes are not loaded until one is needed. */
  private static final class Libraries {
    static InputStream decompress(Compression format, InputStream raw) throws IOException {
      InputStream in = new BufferedInputStream(raw, BUFFER);
      try {
        return switch (format) {
          case ZSTD -> new ZstdInputStreamNoFinalizer(in);
          case BZIP2 -> new OctetByOctet(new BZip2CompressorInputStream(in, true));
          default ->
              XZCompressorInputStream.builder()
                  .setInputStream(in)
                  .setDecompressConcatenated(true)
                  .setMemoryLimitKiB(XZ_MEMORY_KIB)
                  .get();
        };
      } catch (LinkageError e) {
        throw unloadable(e);
      }
    }

    static OutputStream compress(Compression format, OutputStream raw) throws IOException {
      OutputStream out = new BufferedOutputStream(raw, BUFFER);
      try {
        return switch (format) {
          case ZSTD -> new ZstdOutputStreamNoFinalizer(out).setChecksum(true);
          case BZIP2 -> new BZip2CompressorOutputStream(out);
          default -> new XZCompressorOutputStream(out);
        };
      } catch (LinkageError e) {
        throw unloadable(e);
      }
    }

    private static IOException unloadable(LinkageError e) {
      return new IOException(
          "the zstd library cannot be loaded; it needs a temporary folder that allows execution",
          e);
    }
  }

  /** The JDK's gzip reader takes a pipe that is empty between two members for the end. */
  private static final class NeverIdle extends FilterInputStream {
    NeverIdle(InputStream in) {
      super(in);
    }

    @Override
    public int available() {
      return 1;
    }
  }

  /** The bzip2 reader's bulk read loses what it has already decoded when it meets damage. */
  private static final class OctetByOctet extends FilterInputStream {
    private @Nullable IOException damage;

    OctetByOctet(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      int count = 0;
      try {
        for (int octet; damage == null && count < length && (octet = in.read()) >= 0; ) {
          target[offset + count++] = (byte) octet;
        }
      } catch (IOException e) {
        damage = e;
      }
      if (count == 0 && damage != null) {
        throw damage;
      }
      return count == 0 && length > 0 ? -1 : count;
    }
  }
}
