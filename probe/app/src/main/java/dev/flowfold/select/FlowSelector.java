package dev.flowfold.select;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Derived;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.ipfix.Template;
import dev.flowfold.ipfix.Times;
import dev.flowfold.notation.Quantity;
import dev.flowfold.notation.Spec;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** One configured Flow Selector (RFC 7014). */
public final class FlowSelector {
  /**
   * The flowSelectorAlgorithm of all that depends on state, for which the RFC agrees no parameters.
   */
  public static final int STATE_DEPENDENT = 9;

  /**
   * Our flow selectors are numbered from here, clear of packet selectors and of other exporters'.
   */
  public static final int FIRST_ID = 0x1000_0000;

  /** What a selector may depend on besides the flows. Levels run from 0 to 1. */
  public record Surroundings(
      long seed,
      boolean live,
      @Nullable DoubleSupplier cacheLevel,
      @Nullable DoubleSupplier queueLevel) {}

  /** A way of choosing. */
  interface Method {
    Chooser start(Surroundings around, Verdicts verdicts);

    /** Adds the flowSelectorAlgorithm and its parameters. */
    void describe(RecordBuilder record);
  }

  private static final Map<String, Function<Spec, Method>> METHODS = new HashMap<>();

  static {
    Sampling.METHODS.forEach((name, method) -> METHODS.put(name, method.andThen(Sampled::new)));
    METHODS.put("match", spec -> new Matched(Expression.parse(spec.rest())));
    METHODS.put("hash", FlowHashing::new);
    METHODS.put("smart", SmartSampling::new);
    METHODS.put("top", Budget::top);
    METHODS.put("budget", Budget::of);
    METHODS.put("if-cache", spec -> Conditional.of(spec, true));
    METHODS.put("if-queue", spec -> Conditional.of(spec, false));
  }

  private final String text;
  private final Method method;

  private FlowSelector(String text) {
    this.text = text;
    this.method = Spec.read(text, METHODS);
  }

  /**
   * Reads such as {@code top:100/1m}.
   *
   * @throws IllegalArgumentException if it is miswritten
   */
  public static FlowSelector parse(String text) {
    return new FlowSelector(text);
  }

  /**
   * Starts selecting, as the selector of that number, from 1.
   *
   * @throws IllegalArgumentException if it depends on a level that these surroundings lack
   */
  public Stage start(int number, Surroundings around, BatchSink sink) {
    return new SelectingStage(FIRST_ID + number, method, around, sink);
  }

  /** Whether its verdict on a flow depends on that flow alone. */
  public boolean isStateless() {
    return method instanceof Matched || method instanceof FlowHashing;
  }

  /** As it was typed, but for a private seed. */
  @Override
  public String toString() {
    return method instanceof Matched ? text : text.replaceAll("(?i),?\\s*seed\\s*=[^,]*", "");
  }

  private record Sampled(Sampling sampling) implements Method {
    @Override
    public Chooser start(Surroundings around, Verdicts verdicts) {
      LongPredicate sampler = sampling.start(new SplittableRandom(around.seed));
      return (batch, flow) ->
          verdicts.give(batch, flow, sampler.test(flow.startMillis() * Times.NANOS_PER_MILLI));
    }

    @Override
    public void describe(RecordBuilder record) {
      sampling.describe(record.add("flowSelectorAlgorithm", sampling.algorithm()), true);
    }
  }

  private record Matched(Expression expression) implements Method {
    @Override
    public Chooser start(Surroundings around, Verdicts verdicts) {
      Derived<Template, Expression.Test> tests = new Derived<>(expression::bind);
      return (batch, flow) ->
          verdicts.give(batch, flow, tests.of(batch.template()).holds(batch.data(), flow.offset()));
    }

    /** Only the text goes out: a counter's value in an options record would pass for traffic. */
    @Override
    public void describe(RecordBuilder record) {
      record
          .add("flowSelectorAlgorithm", Expression.ALGORITHM)
          .text("selectorName", "match:" + expression);
    }
  }

  /** A selector that applies only while a level is above a share; otherwise every flow passes. */
  private record Conditional(boolean cache, double share, FlowSelector selector, String text)
      implements Method {
    static Conditional of(Spec spec, boolean cache) {
      String[] parts = spec.rest().split(":", 2);
      if (parts.length < 2 || parts[1].strip().toLowerCase(Locale.ROOT).startsWith("if-")) {
        throw spec.miswritten("80%:smart:100k");
      }
      FlowSelector selector = parse(parts[1]);
      return new Conditional(
          cache,
          Quantity.fraction(parts[0]),
          selector,
          (cache ? "if-cache:" : "if-queue:") + parts[0] + ":" + selector);
    }

    @Override
    public Chooser start(Surroundings around, Verdicts verdicts) {
      DoubleSupplier level = cache ? around.cacheLevel : around.queueLevel;
      if (level == null) {
        throw new IllegalArgumentException(
            cache
                ? "only export has a cache of flows; use if-queue"
                : "there is no queue without -o; leave out if-queue");
      }
      Chooser inner = selector.method.start(around, verdicts);
      return new Chooser() {
        private boolean applies;

        @Override
        public void enter(Batch batch) {
          applies = level.getAsDouble() >= share;
        }

        @Override
        public void offer(Batch batch, FlowView flow) {
          if (applies) {
            inner.offer(batch, flow);
          } else {
            verdicts.give(batch, flow, true);
          }
        }

        @Override
        public void release(long untilMillis) {
          inner.release(untilMillis);
        }
      };
    }

    @Override
    public void describe(RecordBuilder record) {
      record.add("flowSelectorAlgorithm", STATE_DEPENDENT).text("selectorName", text);
    }
  }
}
