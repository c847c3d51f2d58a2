package dev.flowfold.select;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Derived;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.ipfix.Template;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongPredicate;
import java.util.function.Predicate;

/** One configured Selector of RFC 5475. */
interface PacketSelector {
  /** Its state for one stream of packets. */
  Predicate<Candidate> start(SplittableRandom random);

  /** The share of packets by which a collector should scale up; 1 for a filter. */
  double fraction();

  int algorithm();

  /** Adds its parameters to a Selector Report Interpretation. */
  void describe(RecordBuilder record);

  /** What it reads of {@link Candidate#fields}. */
  default List<Element> elements() {
    return List.of();
  }

  /** How many octets after the IP headers it reads. */
  default int payloadOctets() {
    return 0;
  }

  record Sampled(Sampling sampling) implements PacketSelector {
    @Override
    public Predicate<Candidate> start(SplittableRandom random) {
      LongPredicate sampler = sampling.start(random);
      return candidate -> sampler.test(candidate.packet().timeNanos());
    }

    @Override
    public double fraction() {
      return sampling.fraction();
    }

    @Override
    public int algorithm() {
      return sampling.algorithm();
    }

    @Override
    public void describe(RecordBuilder record) {
      sampling.describe(record, false);
    }
  }

  record Matched(Expression expression) implements PacketSelector {
    @Override
    public Predicate<Candidate> start(SplittableRandom random) {
      Derived<Template, Expression.Test> tests = new Derived<>(expression::bind);
      return candidate -> {
        Batch fields = candidate.fields();
        return tests.of(fields.template()).holds(fields.data(), 0);
      };
    }

    @Override
    public double fraction() {
      return 1;
    }

    @Override
    public int algorithm() {
      return Expression.ALGORITHM;
    }

    @Override
    public void describe(RecordBuilder record) {
      expression.describe(record);
    }

    @Override
    public List<Element> elements() {
      return expression.elements();
    }
  }
}
