package dev.flowfold.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a file holds, going by its first octets. */
public enum FileKind {
  PCAP("a pcap capture", "export -r"),
  PCAPNG("a pcapng capture", "export -r"),
  IPFIX("an IPFIX file", "collect"),
  NETFLOW("NetFlow v5 or v9", null),
  NFDUMP("an nfdump file, which nfdump -r reads", null),
  EMPTY("empty", null),
  TEXT("text", null),
  UNKNOWN("of an unknown kind", null);

  /** How many octets {@link #of} wants. */
  static final int HEAD_LENGTH = 8;

  private static final Set<Integer> PCAP_MAGICS = Set.of(0xA1B2C3D4, 0xA1B23C4D, 0xA1B2CD34);
  private static final int PCAPNG_MAGIC = 0x0A0D0D0A;

  private final String description;
  private final @Nullable String command;

  FileKind(String description, @Nullable String command) {
    this.description = description;
    this.command = command;
  }

  static FileKind of(byte[] head) {
    if (head.length == 0) {
      return EMPTY;
    }
    int magic = ByteBuffer.wrap(Arrays.copyOf(head, Integer.BYTES)).getInt();
    if (PCAP_MAGICS.contains(magic) || PCAP_MAGICS.contains(Integer.reverseBytes(magic))) {
      return PCAP;
    }
    if (magic == PCAPNG_MAGIC) {
      return PCAPNG;
    }
    return switch (magic >>> 16) {
      case 10 -> IPFIX;
      case 5, 9 -> NETFLOW;
      case 0x0CA5, 0xA50C -> NFDUMP;
      default -> isText(head) ? TEXT : UNKNOWN;
    };
  }

  /** The failure of finding this kind of file where another was wanted. */
  public IOException insteadOf(String wanted, String name) {
    String way =
        command == null
            ? ""
            : "; read it with 'flowfold "
                + command
                + " "
                + (name.equals(Input.STANDARD) ? "-" : name)
                + "'";
    return new IOException(name + " is " + description + ", not " + wanted + way);
  }

  private static boolean isText(byte[] head) {
    for (byte octet : head) {
      if (octet < ' ' && !Character.isWhitespace(octet)) {
        return false;
      }
    }
    return true;
  }
}
