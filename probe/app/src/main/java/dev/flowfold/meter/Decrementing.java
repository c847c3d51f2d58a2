package dev.flowfold.meter;

import dev.flowfold.notation.Quantity;
import dev.flowfold.notation.Spec;
import java.util.Arrays;

/**
 * The two methods of RFC 7014 section 6.3. Each flow has a counter that its packets raise; now and
 * then all are lowered, and the flows whose counters reach zero are discarded.
 */
abstract class Decrementing implements Admission.Gate {
  final Residents flows;
  private long[] counters = new long[0];

  private Decrementing(Residents flows) {
    this.flows = flows;
  }

  /** With k - 1 flows it keeps every flow that has more than 1/k of the packets. */
  static Admission.Rule frequent(Spec spec) {
    String argument = spec.argument("1%");
    long k =
        argument.matches("\\d+[kM]?")
            ? Quantity.count(argument, 2, CacheOptions.MOST_FLOWS)
            : Math.max(2, (long) Math.ceil(1 / Quantity.fraction(argument)));
    return (options, residents) ->
        new Decrementing(residents) {
          @Override
          public boolean admits(long[] packet) {
            boolean room = flows.size() < k - 1;
            if (!room) {
              decrement();
            }
            return room;
          }
        };
  }

  /**
   * It reports every flow with that share of the packets, and none with less than the share less
   * the error.
   */
  static Admission.Rule lossy(Spec spec) {
    double share = Quantity.fraction(spec.argument("1%,error=0.1%"));
    String text = spec.setting("error");
    double error = text == null ? share / 10 : Quantity.fraction(text);
    if (error > share) {
      throw new IllegalArgumentException("the error is above the share; write lossy:1%,error=0.1%");
    }
    long window = (long) Math.ceil(1 / error);
    return (options, residents) ->
        new Decrementing(residents) {
          private final long periodNanos = options.cache().activeTimeout().toNanos();
          private long periodEndNanos;
          private long inPeriod;
          private long inWindow;

          @Override
          public boolean admits(long[] packet) {
            return true;
          }

          @Override
          public void counted(int flow, boolean opened, long nowNanos) {
            super.counted(flow, opened, nowNanos);
            if (nowNanos >= periodEndNanos) {
              periodEndNanos = nowNanos + periodNanos;
              inPeriod = 0;
            }
            inPeriod++;
            if (++inWindow == window) {
              inWindow = 0;
              decrement();
            }
          }

          @Override
          public boolean reports(int flow) {
            return (double) flows.packets(flow) >= (share - error) * (double) inPeriod;
          }
        };
  }

  @Override
  public void counted(int flow, boolean opened, long nowNanos) {
    if (flow >= counters.length) {
      counters = Arrays.copyOf(counters, 2 * flow + 16);
    }
    counters[flow] = opened ? 1 : counters[flow] + 1;
  }

  final void decrement() {
    flows.discardIf(flow -> --counters[flow] == 0);
  }
}
