package dev.flowfold.meter;

import dev.flowfold.notation.Quantity;
import dev.flowfold.notation.Spec;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;

/** A rule for which packets may open a flow (RFC 7014 sections 6.3 and 6.4). */
public final class Admission {
  /** A rule's state for one cache. */
  interface Gate {
    /** Is asked of each packet that has no flow. It may discard flows. */
    boolean admits(long[] packet);

    /** Is told of each packet that a flow has taken. It may discard flows. */
    default void counted(int flow, boolean opened, long nowNanos) {}

    /** Whether a flow that has ended is worth a record. */
    default boolean reports(int flow) {
      return true;
    }
  }

  /** Makes a gate. */
  interface Rule {
    Gate start(MeterOptions options, Residents flows);
  }

  final Rule rule;
  private final String text;

  private Admission(String text, Rule rule) {
    this.text = text;
    this.rule = rule;
  }

  /**
   * Reads such as {@code multistage:100k}.
   *
   * @throws IllegalArgumentException if it is miswritten
   */
  public static Admission parse(String text) {
    return new Admission(
        text,
        Spec.read(
            text,
            Map.<String, Function<Spec, Rule>>of(
                "sample-and-hold",
                Admission::sampleAndHold,
                "multistage",
                MultistageFilter::rule,
                "frequent",
                Decrementing::frequent,
                "lossy",
                Decrementing::lossy)));
  }

  @Override
  public String toString() {
    return text;
  }

  /**
   * Estan and Varghese: each octet has one chance, so a flow of the threshold is missed with
   * e^-oversampling.
   */
  private static Rule sampleAndHold(Spec spec) {
    String argument = spec.argument("100k");
    double chance =
        argument.matches("0?\\.\\d+|.*[/%].*|.*\\d[eE]-\\d+")
            ? Quantity.fraction(argument)
            : Math.min(
                1,
                (double) spec.count("oversampling", 4, 1, 1000)
                    / (double) Math.max(1, Quantity.size(argument)));
    double logOfMiss = Math.log1p(-chance);
    return (options, flows) -> {
      SplittableRandom random = new SplittableRandom(options.cache().seed());
      return packet -> random.nextDouble() < -Math.expm1(logOfMiss * (double) packet[Words.OCTETS]);
    };
  }
}
