package dev.flowfold.aggregate;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import dev.flowfold.select.Expression;
import dev.flowfold.select.FlowSelector;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.agrona.collections.Long2LongHashMap;

/**
 * Learns how each source samples, from its options records, so that unlike flows are kept apart.
 */
final class SamplingRegimes {
  private static final int MAX_SOURCES = 8192;
  private static final int MAX_SELECTORS = 256;
  private static final int SAMPLING_INTERVAL = 34;
  private static final int FLOW_SELECTOR_ALGORITHM = 390;

  /**
   * A way of having been sampled.
   *
   * @param interval one packet in so many
   * @param flowSamplers a hash of the settings of whatever sampled whole flows, or 0
   */
  record Regime(long interval, int flowSamplers) {
    static final Regime UNSAMPLED = new Regime(1, 0);
  }

  /** What one domain of one origin has said. */
  static final class Source {
    final Long2LongHashMap bySelector = new Long2LongHashMap(0);
    final Map<Long, Integer> flowSelectors = new TreeMap<>();
    long interval = 1;

    /**
     * Whether the interval is that of the whole domain, and not just of the last selector heard of.
     */
    boolean general;
  }

  private record Name(Origin origin, int domain) {}

  private final Map<Name, Source> sources = new HashMap<>();
  private final Source silent = new Source();

  /** Where a record names the selector that sampled it; or -1. */
  static int selectorOf(Template template) {
    return Math.max(template.indexOf("selectorId"), template.indexOf("samplerId"));
  }

  void learn(Batch options) {
    Template template = options.template();
    int selector = selectorOf(template);
    Rate rate = new Rate(template);
    boolean flows = template.has(FLOW_SELECTOR_ALGORITHM);
    Name name = new Name(options.series().origin(), options.series().domain());
    if (!(flows || rate.isStated())
        || (sources.size() == MAX_SOURCES && !sources.containsKey(name))) {
      return;
    }
    Source source = sources.computeIfAbsent(name, key -> new Source());
    for (int at = 0; at < options.length(); at = options.next(at)) {
      long id = selector < 0 ? 0 : template.unsigned(options.data(), at, selector);
      if (flows) {
        // Filters and the like leave counts true; only samplers of one rate call for scaling.
        long algorithm =
            template.unsigned(options.data(), at, template.indexOf(FLOW_SELECTOR_ALGORITHM));
        if (algorithm != Expression.ALGORITHM
            && algorithm != FlowSelector.STATE_DEPENDENT
            && source.flowSelectors.size() < MAX_SELECTORS) {
          source.flowSelectors.put(
              id, Arrays.hashCode(Arrays.copyOfRange(options.data(), at, options.next(at))));
        }
        continue;
      }
      long interval = rate.interval(options.data(), at);
      if (selector >= 0 && source.bySelector.size() < MAX_SELECTORS) {
        source.bySelector.put(id, interval);
      }
      source.interval = selector < 0 || !source.general ? interval : source.interval;
      source.general |= selector < 0;
    }
  }

  /** What is said in domain 0 holds for those of the same origin that say nothing. */
  Source of(Series series) {
    return sources.getOrDefault(
        new Name(series.origin(), series.domain()),
        sources.getOrDefault(new Name(series.origin(), 0), silent));
  }

  void forget(Origin origin) {
    sources.keySet().removeIf(name -> name.origin.equals(origin));
  }

  /** A packet sampling rate, in whichever elements a template states it. */
  static final class Rate {
    private final Template template;
    private final int whole;
    private final int taken;
    private final int skipped;
    private final int population;
    private final int probability;

    Rate(Template template) {
      this.template = template;
      whole =
          template.has(SAMPLING_INTERVAL)
              ? template.indexOf(SAMPLING_INTERVAL)
              : template.indexOf("samplerRandomInterval");
      population = template.indexOf("samplingPopulation");
      taken =
          Stream.of("samplingPacketInterval", "samplingTimeInterval", "samplingSize")
              .mapToInt(template::indexOf)
              .max()
              .orElseThrow();
      skipped =
          Math.max(template.indexOf("samplingPacketSpace"), template.indexOf("samplingTimeSpace"));
      // In a flow's own record, a probability is that flow's, and is weighted out.
      probability = template.isOptions() ? template.indexOf("samplingProbability") : -1;
    }

    boolean isStated() {
      return (whole & taken & probability) >= 0;
    }

    long interval(byte[] data, int record) {
      double interval;
      if (whole >= 0) {
        interval = number(data, record, whole);
      } else if (taken < 0) {
        interval =
            1
                / Octets.real(
                    data,
                    template.fieldStart(data, record, probability),
                    template.field(probability).length());
      } else {
        double some = number(data, record, taken);
        // Some exporters put the whole interval where the packets taken belong.
        interval =
            skipped >= 0
                ? 1 + number(data, record, skipped) / some
                : population >= 0 ? number(data, record, population) / some : some;
      }
      return interval >= 1 && interval <= 0xFFFF_FFFFL ? Math.round(interval) : 1;
    }

    private double number(byte[] data, int record, int index) {
      return (double) template.unsigned(data, record, index);
    }
  }
}
