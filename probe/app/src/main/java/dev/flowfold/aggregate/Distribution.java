package dev.flowfold.aggregate;

import java.math.BigInteger;
import java.util.Locale;

/** How a flow's counters are shared among the intervals that it spans (RFC 7015 section 5.1.1). */
public enum Distribution {
  START(1),
  END(2),
  MID(3),
  UNIFORM(4),
  PROPORTIONAL(5),
  SIMULATED(6),
  DIRECT(7);

  /** The mean packet length from which a flow is taken for a bulk transfer. */
  private static final long BULK_OCTETS = 500;

  private static final long WHOLE = 1 << 30;

  /** Its valueDistributionMethod. */
  final int code;

  Distribution(int code) {
    this.code = code;
  }

  /** How much of a flow lies before a boundary. The whole is the same at each boundary. */
  static final class Share {
    long part;
    long whole;

    void set(long newPart, long newWhole) {
      part = newPart;
      whole = newWhole;
    }

    /** That share of an unsigned total, rounded down, or to the nearest. */
    long of(long total, boolean nearest) {
      long half = nearest ? whole / 2 : 0;
      if (part == 0 || part == whole) {
        return part == 0 ? 0 : total;
      }
      if (total >= 0 && Math.multiplyHigh(total, part) == 0 && (total * part) >>> 62 == 0) {
        return (total * part + half) / whole;
      }
      return new BigInteger(Long.toUnsignedString(total))
          .multiply(BigInteger.valueOf(part))
          .divide(BigInteger.valueOf(whole))
          .longValue();
    }
  }

  /**
   * Works out the share before a boundary that cuts a flow: the nth of so many intervals ends
   * there.
   */
  void before(long boundaryMillis, int nth, int intervals, Contribution flow, Share share) {
    long elapsed = boundaryMillis - flow.startMillis;
    long length = flow.endMillis - flow.startMillis;
    switch (this) {
      case START -> share.set(1, 1);
      case END, DIRECT -> share.set(0, 1);
      case MID -> share.set(length / 2 < elapsed ? 1 : 0, 1);
      case UNIFORM -> share.set(nth, intervals);
      case PROPORTIONAL -> share.set(elapsed, length);
      case SIMULATED ->
          share.set(Math.round(WHOLE * simulated((double) elapsed / (double) length, flow)), WHOLE);
    }
  }

  /**
   * One packet is at the start and one at the end, as they must be. The rest are spread evenly if
   * they are large; small ones are a conversation, which says most early on.
   */
  private static double simulated(double elapsed, Contribution flow) {
    double packets = (double) Math.max(2, flow.packets);
    double rest = (double) flow.octets / packets >= BULK_OCTETS ? elapsed : Math.sqrt(elapsed);
    return (1 + (packets - 2) * rest) / packets;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
