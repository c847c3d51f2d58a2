package dev.flowfold.select;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.notation.Spec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Predicate;

/** A configured Selection Sequence (RFC 5476): selectors that each see what the last let pass. */
public final class PacketSelection {
  private static final PacketSelection ALL = new PacketSelection(List.of(), 0);
  public static final int MOST_SELECTORS = 16;

  /** A probe has one sequence. */
  private static final int SEQUENCE_ID = 1;

  private final List<PacketSelector> selectors;
  private final long seed;

  private PacketSelection(List<PacketSelector> selectors, long seed) {
    this.selectors = selectors;
    this.seed = seed;
  }

  /**
   * Reads selectors such as {@code count:1/100}.
   *
   * @throws IllegalArgumentException if one is miswritten
   */
  public static PacketSelection parse(List<String> specs, long seed, boolean acrossNat) {
    if (specs.isEmpty()) {
      return ALL;
    }
    if (specs.size() > MOST_SELECTORS) {
      throw new IllegalArgumentException(
          "there are more than " + MOST_SELECTORS + " selectors; join the matches with 'and'");
    }
    Map<String, Function<Spec, PacketSelector>> methods = new HashMap<>();
    Sampling.METHODS.forEach(
        (name, method) -> methods.put(name, method.andThen(PacketSelector.Sampled::new)));
    methods.put("match", spec -> new PacketSelector.Matched(Expression.parse(spec.rest())));
    methods.put("hash", spec -> new PacketHash(spec, acrossNat));
    return new PacketSelection(specs.stream().map(spec -> Spec.read(spec, methods)).toList(), seed);
  }

  public boolean takesAll() {
    return selectors.isEmpty();
  }

  /** Which of the counts that {@link #start} keeps is that of the packets selected. */
  public int last() {
    return selectors.size();
  }

  /** The same selectors, with random choices of their own for another thread. */
  public PacketSelection forThread(int number) {
    return new PacketSelection(selectors, seed + number);
  }

  /** The elements that its expressions name. */
  public List<Element> elements() {
    List<Element> elements = new ArrayList<>();
    for (PacketSelector selector : selectors) {
      elements.addAll(selector.elements());
    }
    return elements;
  }

  /** How many octets after the IP headers it reads. */
  public int payloadOctets() {
    int octets = 0;
    for (PacketSelector selector : selectors) {
      octets = Math.max(octets, selector.payloadOctets());
    }
    return octets;
  }

  /**
   * Starts selecting. It counts what it observes in {@code passed[0]}, and after that what passes
   * each selector.
   */
  public Predicate<Candidate> start(long[] passed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Predicate<Candidate>> running =
        selectors.stream().map(selector -> selector.start(random.split())).toList();
    return candidate -> {
      passed[0]++;
      for (int i = 0; i < running.size(); i++) {
        if (!running.get(i).test(candidate)) {
          return false;
        }
        passed[i + 1]++;
      }
      return true;
    };
  }

  /** The Selection Sequence and Selector Report Interpretations, and then the rate of the whole. */
  public List<RecordBuilder> interpretations(int domain) {
    RecordBuilder sequence =
        new RecordBuilder()
            .scope("selectionSequenceId", SEQUENCE_ID)
            .add("observationPointId", Integer.toUnsignedLong(domain));
    List<RecordBuilder> records = new ArrayList<>(List.of(sequence));
    double fraction = 1;
    for (PacketSelector selector : inForce()) {
      int id = records.size();
      sequence.add("selectorId", id);
      RecordBuilder record =
          new RecordBuilder()
              .scope("selectorId", id)
              .add("selectorAlgorithm", selector.algorithm());
      selector.describe(record);
      records.add(record);
      fraction *= selector.fraction();
    }
    if (fraction < 1) {
      // Collectors do not multiply a sequence out, and know few of its algorithms.
      records.add(
          SamplingRate.oneIn(1 / fraction)
              .describe(new RecordBuilder().scope("observationDomainId", domain)));
    }
    return records;
  }

  /**
   * The Selection Sequence Statistics Report Interpretation, of the counts that {@link #start}
   * keeps.
   */
  public RecordBuilder statistics(long[] passed) {
    RecordBuilder record =
        new RecordBuilder()
            .scope("selectionSequenceId", SEQUENCE_ID)
            .add("selectorIdTotalPktsObserved", passed[0]);
    for (int i = 1; i <= inForce().size(); i++) {
      record.add("selectorIdTotalPktsSelected", passed[takesAll() ? 0 : i]);
    }
    return record;
  }

  /** A sequence must have a selector, so one that takes all is said to take one out of one. */
  private List<PacketSelector> inForce() {
    return takesAll() ? List.of(new PacketSelector.Sampled(new Sampling.Count(1, 1))) : selectors;
  }
}
