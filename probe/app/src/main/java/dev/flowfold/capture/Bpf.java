package dev.flowfold.capture;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A classic BPF program, as libpcap compiles it and Linux takes it. */
final class Bpf {
  static final int INSTRUCTION_LENGTH = 8;

  static final int CLASS = 0x07;
  static final int LOAD = 0;
  static final int LOAD_INDEX = 1;
  static final int MODE = 0xE0;
  static final int ABSOLUTE = 0x20;
  static final int INDIRECT = 0x40;
  static final int HEADER_LENGTH = 0xA0;

  private static final int RETURN_CONSTANT = 0x06;
  private static final int JUMP_IF_EQUAL = 0x15;

  // Offsets at which Linux offers what it knows of a packet.
  private static final int ANCILLARY_PROTOCOL = -0x1000;
  private static final int ANCILLARY_PACKET_TYPE = -0x1000 + 4;
  private static final int ANCILLARY_HARDWARE_TYPE = -0x1000 + 28;

  record Instruction(int code, int ifTrue, int ifFalse, int constant) {}

  final Instruction[] instructions;

  private Bpf(List<Instruction> instructions) {
    this.instructions = instructions.toArray(new Instruction[0]);
  }

  /** Takes that many octets of every packet; with 0, no packet. */
  static Bpf taking(int snapLength) {
    return new Bpf(List.of(new Instruction(RETURN_CONSTANT, 0, 0, snapLength)));
  }

  static Bpf decode(byte[] code) {
    List<Instruction> decoded = new ArrayList<>();
    for (ByteBuffer in = ByteBuffer.wrap(code).order(ByteOrder.nativeOrder());
        in.hasRemaining(); ) {
      decoded.add(
          new Instruction(in.getShort() & 0xFFFF, in.get() & 0xFF, in.get() & 0xFF, in.getInt()));
    }
    return new Bpf(decoded);
  }

  byte[] encode() {
    ByteBuffer out = Libc.struct(instructions.length * INSTRUCTION_LENGTH);
    for (Instruction each : instructions) {
      out.putShort((short) each.code)
          .put((byte) each.ifTrue)
          .put((byte) each.ifFalse)
          .putInt(each.constant);
    }
    return Libc.octets(out);
  }

  /** A loopback device shows each packet twice, going and coming; this drops the first. */
  Bpf withoutLoopbackEchoes() {
    List<Instruction> longer = new ArrayList<>();
    longer.add(new Instruction(LOAD | ABSOLUTE, 0, 0, ANCILLARY_HARDWARE_TYPE));
    longer.add(new Instruction(JUMP_IF_EQUAL, 0, 3, Device.LOOPBACK));
    longer.add(new Instruction(LOAD | ABSOLUTE, 0, 0, ANCILLARY_PACKET_TYPE));
    longer.add(new Instruction(JUMP_IF_EQUAL, 0, 1, Frame.PACKET_OUTGOING));
    longer.add(new Instruction(RETURN_CONSTANT, 0, 0, 0));
    Collections.addAll(longer, instructions);
    return new Bpf(longer);
  }

  /**
   * Turns a program for frames with a Linux SLL header into one for the kernel, which has none.
   *
   * @throws IllegalArgumentException if it reads a part of that header that the kernel cannot give
   */
  Bpf withoutSllHeader() {
    List<Instruction> moved = new ArrayList<>();
    for (Instruction each : instructions) {
      int mode = each.code & MODE;
      boolean reads =
          (each.code & CLASS) <= LOAD_INDEX
              && (mode == ABSOLUTE || mode == INDIRECT || mode == HEADER_LENGTH);
      moved.add(
          reads
              ? new Instruction(each.code, 0, 0, pastSll(each.constant, mode == ABSOLUTE))
              : each);
    }
    return new Bpf(moved);
  }

  private static int pastSll(int offset, boolean absolute) {
    if (offset >= Frame.SLL_LENGTH) {
      return offset - Frame.SLL_LENGTH;
    }
    if (absolute && (offset == 0 || offset == Frame.SLL_LENGTH - 2)) {
      return offset == 0 ? ANCILLARY_PACKET_TYPE : ANCILLARY_PROTOCOL;
    }
    throw new IllegalArgumentException(
        "it reads a link-layer header that this interface does not have");
  }
}
