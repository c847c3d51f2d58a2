package dev.flowfold.meter;

import dev.flowfold.notation.Quantity;
import dev.flowfold.notation.Spec;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

/**
 * What gives way when a packet would open a flow in a full cache. A flow is never discarded once it
 * has so many octets or packets (0 protects none), nor before it has been idle so long.
 */
public record WhenFull(Choice choice, long protectedOctets, long protectedPackets, Duration idle) {
  public static final WhenFull EXPORT_STALEST =
      new WhenFull(Choice.EXPORT_STALEST, 0, 0, Duration.ZERO);

  /** By their names on the command line. */
  public enum Choice {
    EXPORT_STALEST,
    DISCARD_NEW,
    DISCARD_SMALLEST,
    DISCARD_IDLEST;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /**
   * Reads such as {@code discard-idlest:octets=1MB}.
   *
   * @throws IllegalArgumentException if it is miswritten
   */
  public static WhenFull parse(String text) {
    Map<String, Function<Spec, WhenFull>> choices = new HashMap<>();
    for (Choice choice : Choice.values()) {
      choices.put(choice.toString(), spec -> of(choice, spec));
    }
    return Spec.read(text, choices);
  }

  private static WhenFull of(Choice choice, Spec spec) {
    if (choice == Choice.EXPORT_STALEST || choice == Choice.DISCARD_NEW) {
      return new WhenFull(choice, 0, 0, Duration.ZERO);
    }
    String octets = spec.setting("octets");
    String idle = choice == Choice.DISCARD_IDLEST ? spec.setting("idle") : null;
    return new WhenFull(
        choice,
        octets == null ? 0 : Quantity.size(octets),
        spec.count("packets", 0, 0, Long.MAX_VALUE),
        idle == null ? Duration.ZERO : Quantity.duration(idle));
  }

  boolean discardsFlows() {
    return choice == Choice.DISCARD_SMALLEST || choice == Choice.DISCARD_IDLEST;
  }
}
