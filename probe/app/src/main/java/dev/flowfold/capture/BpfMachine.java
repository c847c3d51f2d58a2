package dev.flowfold.capture;

/** Runs BPF programs on frames, as the kernel would. */
final class BpfMachine {
  private static final int STORE = 2;
  private static final int STORE_INDEX = 3;
  private static final int ARITHMETIC = 4;
  private static final int JUMP = 5;
  private static final int RETURN = 6;
  private static final int OPERATION = 0xF0;
  private static final int USES_INDEX = 0x08;
  private static final int RETURNS_ACCUMULATOR = 0x10;
  private static final int INDEX_TO_ACCUMULATOR = 0x80;
  private static final int IMMEDIATE = 0x00;
  private static final int SCRATCH = 0x60;
  private static final int WIRE_LENGTH = 0x80;

  /** A load past the frame, or a division by zero, which both reject it. */
  private static final long FAULT = -1;

  private static final long WORD = 0xFFFF_FFFFL;

  private final long[] scratch = new long[16];

  boolean accepts(Bpf program, Frame frame) {
    long accumulator = 0;
    long index = 0;
    for (int next = 0; accumulator != FAULT && index != FAULT; next++) {
      Bpf.Instruction step = program.instructions[next];
      int code = step.code();
      long operand = (code & USES_INDEX) == 0 ? step.constant() & WORD : index;
      switch (code & Bpf.CLASS) {
        case Bpf.LOAD -> accumulator = load(step, index, frame);
        case Bpf.LOAD_INDEX -> index = load(step, index, frame);
        case STORE -> scratch[step.constant()] = accumulator;
        case STORE_INDEX -> scratch[step.constant()] = index;
        case ARITHMETIC -> accumulator = compute(code & OPERATION, accumulator, operand);
        case JUMP -> next += jump(step, accumulator, operand);
        case RETURN -> {
          return ((code & RETURNS_ACCUMULATOR) == 0 ? step.constant() : accumulator) != 0;
        }
        default -> {
          accumulator = (code & INDEX_TO_ACCUMULATOR) == 0 ? accumulator : index;
          index = accumulator;
        }
      }
    }
    return false;
  }

  private long load(Bpf.Instruction step, long index, Frame frame) {
    int mode = step.code() & Bpf.MODE;
    long constant = step.constant() & WORD;
    if (mode == IMMEDIATE || mode == SCRATCH || mode == WIRE_LENGTH) {
      return mode == IMMEDIATE
          ? constant
          : mode == SCRATCH ? scratch[step.constant()] : frame.wireLength();
    }
    int length = Integer.BYTES >> (step.code() >> 3 & 3);
    long at = constant + (mode == Bpf.INDIRECT ? index : 0);
    if (at + length > frame.capturedLength()) {
      return FAULT;
    }
    long value = 0;
    for (int i = 0; i < length; i++) {
      value = value << 8 | (frame.buffer().getByte(frame.offset() + (int) at + i) & 0xFF);
    }
    return mode == Bpf.HEADER_LENGTH ? 4 * (value & 0xF) : value;
  }

  private static long compute(int operation, long a, long b) {
    if (b == 0 && (operation == 0x30 || operation == 0x90)) {
      return FAULT;
    }
    return WORD
        & switch (operation) {
          case 0x00 -> a + b;
          case 0x10 -> a - b;
          case 0x20 -> a * b;
          case 0x30 -> a / b;
          case 0x40 -> a | b;
          case 0x50 -> a & b;
          case 0x60 -> b < Integer.SIZE ? a << b : 0;
          case 0x70 -> b < Integer.SIZE ? a >> b : 0;
          case 0x80 -> -a;
          case 0x90 -> a % b;
          default -> a ^ b;
        };
  }

  private static int jump(Bpf.Instruction step, long a, long b) {
    return switch (step.code() & OPERATION) {
      case 0x00 -> step.constant();
      case 0x10 -> a == b ? step.ifTrue() : step.ifFalse();
      case 0x20 -> a > b ? step.ifTrue() : step.ifFalse();
      case 0x30 -> a >= b ? step.ifTrue() : step.ifFalse();
      default -> (a & b) != 0 ? step.ifTrue() : step.ifFalse();
    };
  }
}
