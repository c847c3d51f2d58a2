package dev.flowfold.capture;

import java.io.IOException;
import org.agrona.collections.Int2ObjectHashMap;

/** A BPF expression, as tcpdump takes it, for frames of any link type. One thread uses it. */
public final class Filter {
  private static final int LINKTYPE_RAW = 101;
  private static final int DLT_RAW = 12;
  private static final int ANY_LENGTH = 256 * 1024;

  private final String expression;
  private final Libpcap libpcap;
  private final Int2ObjectHashMap<Bpf> programs = new Int2ObjectHashMap<>();
  private final BpfMachine machine = new BpfMachine();

  private Filter(String expression, Libpcap libpcap) {
    this.expression = expression;
    this.libpcap = libpcap;
  }

  /**
   * Checks an expression.
   *
   * @throws IOException if libpcap, which compiles it, is missing
   * @throws IllegalArgumentException if it would do for no usual link type
   */
  public static Filter of(String expression) throws IOException {
    Libpcap libpcap = Libpcap.load();
    try {
      libpcap.compile(expression, Frame.ETHERNET, ANY_LENGTH);
    } catch (IllegalArgumentException forEthernet) {
      try {
        libpcap.compile(expression, Frame.LINUX_SLL, ANY_LENGTH);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(
            "--filter '"
                + expression
                + "' is not valid ("
                + forEthernet.getMessage()
                + "); 'man pcap-filter' has the syntax",
            e);
      }
    }
    return new Filter(expression, libpcap);
  }

  /** Whether a frame of that file passes. */
  public boolean accepts(Frame frame, String file) throws IOException {
    Bpf program = programs.get(frame.linkType());
    if (program == null) {
      try {
        program =
            libpcap.compile(
                expression,
                frame.linkType() == LINKTYPE_RAW ? DLT_RAW : frame.linkType(),
                ANY_LENGTH);
      } catch (IllegalArgumentException e) {
        // A file of several link types may have some that the expression can never match.
        if (!String.valueOf(e.getMessage()).contains("rejects all packets")) {
          throw unsuited(file, e);
        }
        program = Bpf.taking(0);
      }
      programs.put(frame.linkType(), program);
    }
    return machine.accepts(program, frame);
  }

  String expression() {
    return expression;
  }

  /** The program for a packet socket on that interface. */
  synchronized Bpf forKernel(Device device, int snapLength) throws IOException {
    try {
      return device.hasEthernetHeader()
          ? libpcap.compileFor(expression, device, snapLength)
          : libpcap.compile(expression, Frame.LINUX_SLL, snapLength).withoutSllHeader();
    } catch (IllegalArgumentException e) {
      throw unsuited(device.name(), e);
    }
  }

  private IOException unsuited(String source, IllegalArgumentException e) {
    return new IOException(
        "--filter '" + expression + "' does not suit " + source + ": " + e.getMessage(), e);
  }
}
