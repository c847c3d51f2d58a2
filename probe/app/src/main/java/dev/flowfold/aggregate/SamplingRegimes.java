package dev.flowfold.aggregate;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import dev.flowfold.select.Expression;
import dev.flowfold.select.FlowSelector;
import dev.flowfold.select.PacketSelection;
import dev.flowfold.select.SamplingRate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Learns how each source samples, from its options records, so that unlike flows are kept apart.
 */
final class SamplingRegimes {
  private static final int MAX_SOURCES = 8192;
  private static final int MAX_SELECTORS = 256;
  private static final int FLOW_SELECTOR_ALGORITHM = 390;
  private static final Element SELECTOR = Element.named("selectorId");
  private static final Element SAMPLER = Element.named("samplerId");
  private static final Element SEQUENCE = Element.named("selectionSequenceId");

  /** What a rate may be stated for, short of a whole domain; the narrowest first. */
  private static final List<Element> SCOPES =
      Stream.concat(
              Stream.of(SELECTOR, SAMPLER, SEQUENCE),
              Stream.of(
                      "ingressInterface",
                      "egressInterface",
                      "observationPointId",
                      "lineCardId",
                      "meteringProcessId")
                  .map(Element::named))
          .toList();

  /**
   * A way of having been sampled.
   *
   * @param flowSamplers a hash of the settings of whatever sampled whole flows, or 0
   */
  record Regime(SamplingRate rate, int flowSamplers) {
    static final Regime UNSAMPLED = new Regime(SamplingRate.ALL, 0);
  }

  /**
   * What holds for the flows of one template and source.
   *
   * @param scope the field whose value chooses among the intervals, or -1
   * @param otherwise the interval of a flow whose value has none
   */
  record Known(int scope, Map<Long, Double> intervals, double otherwise, int flowSamplers) {
    static final Known NOTHING = new Known(-1, Map.of(), 1, 0);

    double interval(Template template, byte[] data, int record) {
      Double interval = scope < 0 ? null : intervals.get(template.unsigned(data, record, scope));
      return interval == null ? otherwise : interval;
    }
  }

  /** What one domain of one origin has said. */
  private static final class Source {
    final Map<Element, Map<Long, Double>> byScope = new HashMap<>();
    final Map<Long, List<Long>> sequences = new HashMap<>();
    final Map<Long, Integer> flowSelectors = new TreeMap<>();

    /** The interval of the whole domain, and the last heard for any part of it; or 0. */
    double general;

    double latest;

    void note(Element scope, long value, double interval) {
      Map<Long, Double> intervals = byScope.computeIfAbsent(scope, key -> new HashMap<>());
      if (intervals.size() < MAX_SELECTORS || intervals.containsKey(value)) {
        intervals.put(value, interval);
      }
    }

    /** A Selection Sequence samples at the product of its selectors' rates. */
    void multiplyOut() {
      Map<Long, Double> selectors = byScope.getOrDefault(SELECTOR, Map.of());
      sequences.forEach(
          (id, members) -> {
            if (members.stream().anyMatch(selectors::containsKey)) {
              note(
                  SEQUENCE,
                  id,
                  members.stream()
                      .mapToDouble(member -> selectors.getOrDefault(member, 1.0))
                      .reduce(1, (a, b) -> a * b));
            }
          });
    }
  }

  private record Name(Origin origin, int domain) {}

  private final Map<Name, Source> sources = new HashMap<>();

  /** The domains that a mediator has made of domains 0. */
  private final Map<Origin, Integer> zeros = new HashMap<>();

  private final Source silent = new Source();

  void learn(Batch options) {
    Template template = options.template();
    Name name = new Name(options.series().origin(), options.series().domain());
    int original = template.indexOf(Iana.ORIGINAL_OBSERVATION_DOMAIN_ID);
    if (original >= 0
        && template.unsigned(options.data(), 0, original) == 0
        && zeros.size() < MAX_SOURCES) {
      zeros.putIfAbsent(name.origin, name.domain);
    }
    StatedRate rate = new StatedRate(template);
    boolean flows = template.has(FLOW_SELECTOR_ALGORITHM);
    boolean sequence = template.indexOf(SEQUENCE) == 0 && template.indexOf(SELECTOR) > 0;
    if (!(flows || sequence || rate.isStated())
        || (sources.size() == MAX_SOURCES && !sources.containsKey(name))) {
      return;
    }
    Source source = sources.computeIfAbsent(name, key -> new Source());
    for (int at = 0; at < options.length(); at = options.next(at)) {
      if (flows) {
        learnFlowSelector(source, options, at);
      } else if (rate.isStated()) {
        learnRate(source, options, at, rate.interval(options.data(), at));
      } else {
        learnSequence(source, options, at);
      }
    }
    source.multiplyOut();
  }

  /**
   * What is said in domain 0 is said of the whole origin: a rate holds for the domains that give
   * none, and a relay's flow samplers for all.
   */
  Known of(Series series, Template template) {
    if (sources.isEmpty()) {
      return Known.NOTHING;
    }
    Source own = sources.getOrDefault(new Name(series.origin(), series.domain()), silent);
    Source wide =
        sources.getOrDefault(
            new Name(series.origin(), zeros.getOrDefault(series.origin(), 0)), silent);
    int samplers = own.flowSelectors.hashCode();
    if (wide != own && !wide.flowSelectors.isEmpty()) {
      samplers = 31 * samplers + wide.flowSelectors.hashCode();
    }
    Source source = own.latest > 0 ? own : wide;
    for (Element scope : SCOPES) {
      Map<Long, Double> intervals = source.byScope.get(scope);
      // A sequence's own statement of its whole rate takes in selectors that state none, as hashes.
      if (intervals != null
          && template.indexOf(scope) >= 0
          && !(scope.equals(SEQUENCE) && source.general > 0)) {
        return new Known(template.indexOf(scope), intervals, Math.max(1, source.general), samplers);
      }
    }
    return new Known(
        -1, Map.of(), source.general > 0 ? source.general : Math.max(1, source.latest), samplers);
  }

  void forget(Origin origin) {
    sources.keySet().removeIf(name -> name.origin.equals(origin));
    zeros.remove(origin);
  }

  /** Filters and the like leave counts true; only samplers of one rate call for scaling. */
  private static void learnFlowSelector(Source source, Batch options, int at) {
    Template template = options.template();
    int selector = template.indexOf(SELECTOR);
    long algorithm =
        template.unsigned(options.data(), at, template.indexOf(FLOW_SELECTOR_ALGORITHM));
    if (algorithm != Expression.ALGORITHM
        && algorithm != FlowSelector.STATE_DEPENDENT
        && source.flowSelectors.size() < MAX_SELECTORS) {
      source.flowSelectors.put(
          selector < 0 ? 0 : template.unsigned(options.data(), at, selector),
          Arrays.hashCode(Arrays.copyOfRange(options.data(), at, options.next(at))));
    }
  }

  private static void learnRate(Source source, Batch options, int at, double interval) {
    source.latest = interval;
    for (Element scope : SCOPES) {
      int index = options.template().indexOf(scope);
      if (index >= 0) {
        source.note(scope, options.template().unsigned(options.data(), at, index), interval);
        return;
      }
    }
    source.general = interval;
  }

  private static void learnSequence(Source source, Batch options, int at) {
    Template template = options.template();
    long id = template.unsigned(options.data(), at, 0);
    if (source.sequences.size() < MAX_SELECTORS || source.sequences.containsKey(id)) {
      source.sequences.put(
          id,
          IntStream.range(1, template.fieldCount())
              .filter(index -> template.field(index).element().equals(SELECTOR))
              .limit(PacketSelection.MOST_SELECTORS)
              .mapToObj(index -> template.unsigned(options.data(), at, index))
              .toList());
    }
  }
}
