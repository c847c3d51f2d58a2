package dev.flowfold.capture;

import com.sun.jna.LastErrorException;
import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** A packet socket with a TPACKET_V3 ring, whose frames are read in place. See packet(7). */
final class Ring implements AutoCloseable {
  /** This system has no such ring, although it may capture in another way. */
  static final class UnavailableException extends IOException {
    UnavailableException(String device, Throwable cause) {
      super(
          "the kernel's packet ring cannot be used on " + device + " (" + cause.getMessage() + ")",
          cause);
    }
  }

  static final int NO_FANOUT = -1;

  private static final int AF_PACKET = 17;
  private static final int SOCK_DGRAM = 2;
  private static final int SOCK_RAW = 3;
  private static final int SOL_SOCKET = 1;
  private static final int SO_ERROR = 4;
  private static final int SO_ATTACH_FILTER = 26;
  private static final int SOL_PACKET = 263;
  private static final int PACKET_ADD_MEMBERSHIP = 1;
  private static final int PACKET_RX_RING = 5;
  private static final int PACKET_STATISTICS = 6;
  private static final int PACKET_VERSION = 10;
  private static final int PACKET_FANOUT = 18;
  private static final int PACKET_MR_PROMISC = 1;
  private static final int TPACKET_V3 = 2;
  private static final int ETH_P_ALL = 3;
  private static final int PROT_READ_WRITE = 3;
  private static final int MAP_SHARED = 1;

  /** A block must hold any frame. Larger ones wake us less often, if there can still be many. */
  private static final int LEAST_BLOCK_LENGTH = 1 << 17;

  private static final int MOST_BLOCK_LENGTH = 1 << 20;
  private static final int WANTED_BLOCKS = 64;

  // struct tpacket_block_desc.
  private static final int BLOCK_STATUS = 8;
  private static final int BLOCK_FRAMES = 12;
  private static final int BLOCK_FIRST_FRAME = 16;
  private static final int STATUS_USER = 1;

  // struct tpacket3_hdr, and the struct sockaddr_ll after it.
  private static final int NEXT = 0;
  private static final int SECONDS = 4;
  private static final int NANOS = 8;
  private static final int CAPTURED_LENGTH = 12;
  private static final int WIRE_LENGTH = 16;
  private static final int STATUS = 20;
  private static final int DATA = 24;
  private static final int VLAN_TAG = 32;
  private static final int PROTOCOL = 50;
  private static final int INTERFACE = 52;
  private static final int PACKET_TYPE = 58;
  private static final int STATUS_VLAN_VALID = 1 << 4;

  private final Device device;
  private final Watch watch;
  private final int socket;
  private final int blockLength;
  private final int length;
  private final UnsafeBuffer ring = new UnsafeBuffer(new byte[0]);
  private final Frame frame = new Frame();
  private @Nullable Pointer mapping;
  private int block;

  /** Opens a ring that takes nothing until it is given a {@link #filter}. */
  Ring(Device device, Watch watch, TapOptions options, int fanoutGroup) throws IOException {
    this.device = device;
    this.watch = watch;
    int octets = options.bufferOctets() / options.threads();
    this.blockLength =
        Math.max(
            LEAST_BLOCK_LENGTH,
            Math.min(MOST_BLOCK_LENGTH, Integer.highestOneBit(octets / WANTED_BLOCKS)));
    this.length = Math.max(2, octets / blockLength) * blockLength;
    frame.link(
        device.hasEthernetHeader() ? Frame.ETHERNET : Frame.LINUX_SLL, ByteOrder.nativeOrder());
    try {
      // With protocol 0 nothing arrives before the bind.
      socket = Libc.socket(AF_PACKET, device.hasEthernetHeader() ? SOCK_RAW : SOCK_DGRAM, 0);
    } catch (LastErrorException e) {
      boolean denied = e.getErrorCode() == Libc.EPERM || e.getErrorCode() == Libc.EACCES;
      throw denied ? watch.denied() : new UnavailableException(device.name(), e);
    }
    try {
      setUp(options.promiscuous(), fanoutGroup);
    } catch (LastErrorException e) {
      close();
      throw new UnavailableException(device.name(), e);
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  int socket() {
    return socket;
  }

  Device device() {
    return device;
  }

  void filter(Bpf program) throws IOException {
    byte[] code = program.encode();
    try (Memory instructions = new Memory(code.length)) {
      instructions.write(0, code, 0, code.length);
      ByteBuffer sockFprog =
          Libc.struct(2 * Native.POINTER_SIZE).putShort((short) program.instructions.length);
      if (Native.POINTER_SIZE == Long.BYTES) {
        sockFprog.putLong(Long.BYTES, Pointer.nativeValue(instructions));
      } else {
        sockFprog.putInt(Integer.BYTES, (int) Pointer.nativeValue(instructions));
      }
      set(SOL_SOCKET, SO_ATTACH_FILTER, sockFprog);
    } catch (LastErrorException e) {
      throw new UnavailableException(device.name(), e);
    }
  }

  /** Hands on the frames of the next block, if the kernel is done with it. */
  boolean readBlock(Consumer<Frame> handler) {
    if ((ring.getIntVolatile(block + BLOCK_STATUS) & STATUS_USER) == 0) {
      return false;
    }
    int at = block + ring.getInt(block + BLOCK_FIRST_FRAME);
    for (int left = ring.getInt(block + BLOCK_FRAMES); left > 0; left--) {
      point(at);
      watch.offloads.noteLength(frame);
      handler.accept(frame);
      at += ring.getInt(at + NEXT);
    }
    ring.putIntOrdered(block + BLOCK_STATUS, 0);
    block = (block + blockLength) % length;
    return true;
  }

  /** Passes on the kernel's count of drops, which reading resets. */
  void countDrops() {
    int[] statistics = new int[3];
    Libc.getsockopt(
        socket, SOL_PACKET, PACKET_STATISTICS, statistics, new int[] {3 * Integer.BYTES});
    watch.dropped(Integer.toUnsignedLong(statistics[1]));
  }

  /** A link that goes down leaves an error that would end every poll at once. */
  void clearError() {
    Libc.getsockopt(socket, SOL_SOCKET, SO_ERROR, new int[1], new int[] {Integer.BYTES});
  }

  @Override
  public void close() {
    if (mapping != null) {
      ring.wrap(new byte[0]);
      Libc.munmap(mapping, new NativeLong(length));
    }
    Libc.close(socket);
  }

  private void point(int header) {
    // Without a link header, the kernel leaves room for an SLL one, of which the type is enough.
    int added = frame.linkType() == Frame.LINUX_SLL ? Frame.SLL_LENGTH : 0;
    int data = header + (ring.getShort(header + DATA) & 0xFFFF);
    if (added > 0) {
      ring.putShort(data - Short.BYTES, ring.getShort(header + PROTOCOL));
    }
    frame.wrap(
        ring,
        data - added,
        ring.getInt(header + CAPTURED_LENGTH) + added,
        Integer.toUnsignedLong(ring.getInt(header + WIRE_LENGTH)) + added,
        Integer.toUnsignedLong(ring.getInt(header + SECONDS)) * 1_000_000_000L
            + ring.getInt(header + NANOS));
    frame.seenAt(
        ring.getInt(header + INTERFACE),
        ring.getByte(header + PACKET_TYPE) == Frame.PACKET_OUTGOING);
    boolean tagged = (ring.getInt(header + STATUS) & STATUS_VLAN_VALID) != 0;
    frame.strippedVlanId(tagged ? ring.getInt(header + VLAN_TAG) & 0xFFF : Frame.NO_TAG);
  }

  private void setUp(boolean promiscuous, int fanoutGroup) throws IOException {
    set(SOL_PACKET, PACKET_VERSION, Libc.struct(4).putInt(TPACKET_V3));
    int blocks = length / blockLength;
    ByteBuffer request =
        Libc.struct(28).putInt(blockLength).putInt(blocks).putInt(blockLength).putInt(blocks);
    set(SOL_PACKET, PACKET_RX_RING, request.putInt(Tap.LATENCY_MILLIS));
    mapping =
        Libc.mmap(
            null, new NativeLong(length), PROT_READ_WRITE, MAP_SHARED, socket, new NativeLong(0));
    ring.wrap(Pointer.nativeValue(mapping), length);
    // Until it has joined its group, a bound socket would get every packet, and so copies.
    filter(Bpf.taking(0));
    ByteBuffer address =
        Libc.struct(20)
            .putShort((short) AF_PACKET)
            .put((byte) 0)
            .put((byte) ETH_P_ALL)
            .putInt(device.index());
    Libc.bind(socket, Libc.octets(address), address.capacity());
    if (promiscuous && device.index() != 0) {
      set(
          SOL_PACKET,
          PACKET_ADD_MEMBERSHIP,
          Libc.struct(16).putInt(device.index()).putShort((short) PACKET_MR_PROMISC));
    }
    if (fanoutGroup != NO_FANOUT) {
      // Type 0, in the upper half, is by the hash of the flow, which is the same both ways.
      set(SOL_PACKET, PACKET_FANOUT, Libc.struct(4).putInt(fanoutGroup));
    }
  }

  private void set(int level, int option, ByteBuffer value) {
    Libc.setsockopt(socket, level, option, Libc.octets(value), value.capacity());
  }
}
