package dev.flowfold.capture;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.util.List;

/**
 * Compiles filter expressions. pcap4j does not give out a filter's instructions, so this binds
 * libpcap.
 */
final class Libpcap {
  static final String REMEDY =
      "libpcap is not installed; install it (libpcap0.8 on Debian and Ubuntu)";

  /** Most systems have only a numbered name, without the link that the development package adds. */
  private static final List<String> NAMES =
      List.of("libpcap.so.0.8", "libpcap.so.1", "pcap", "wpcap");

  private static final int ERROR_LENGTH = 256;
  private static final int NETMASK_UNKNOWN = -1;

  private final NativeLibrary library;

  private Libpcap(NativeLibrary library) {
    this.library = library;
  }

  static Libpcap load() throws IOException {
    for (String name : NAMES) {
      try {
        return new Libpcap(NativeLibrary.getInstance(name));
      } catch (LinkageError e) {
        // It may go by the next name.
      }
    }
    throw new IOException("--filter and --capture pcap4j need libpcap, and " + REMEDY);
  }

  /** The name by which the library was found. */
  String name() {
    return library.getName();
  }

  /**
   * Compiles for frames of a DLT_ link type.
   *
   * @throws IllegalArgumentException with libpcap's reason, if the expression will not do
   */
  Bpf compile(String expression, int linkType, int snapLength) {
    return compile(
        library.getFunction("pcap_open_dead").invokePointer(new Object[] {linkType, snapLength}),
        expression);
  }

  /** Only for a live handle does libpcap write code that sees the VLAN tags the kernel strips. */
  Bpf compileFor(String expression, Device ethernet, int snapLength) {
    Object[] arguments = {ethernet.name(), snapLength, 0, 1, new byte[ERROR_LENGTH]};
    Pointer live = library.getFunction("pcap_open_live").invokePointer(arguments);
    return live == null
        ? compile(expression, Frame.ETHERNET, snapLength)
        : compile(live, expression);
  }

  private Bpf compile(Pointer handle, String expression) {
    // A bpf_program is a count, and then a pointer.
    try (Memory program = new Memory(2L * Native.POINTER_SIZE)) {
      Object[] arguments = {handle, program, expression, 1, NETMASK_UNKNOWN};
      if (library.getFunction("pcap_compile").invokeInt(arguments) != 0) {
        throw new IllegalArgumentException(
            library.getFunction("pcap_geterr").invokeString(new Object[] {handle}, false));
      }
      byte[] code =
          program
              .getPointer(Native.POINTER_SIZE)
              .getByteArray(0, program.getInt(0) * Bpf.INSTRUCTION_LENGTH);
      library.getFunction("pcap_freecode").invokeVoid(new Object[] {program});
      return Bpf.decode(code);
    } finally {
      library.getFunction("pcap_close").invokeVoid(new Object[] {handle});
    }
  }
}
