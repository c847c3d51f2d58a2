package dev.flowfold.fold;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The price of every run inside one span of fields, for one sample, and the cheapest plan. */
final class Prices {
  /** A plan gives way only to one this much better, since its definitions are already paid for. */
  private static final double INERTIA = 0.02;

  /** A run must save this share of a row, or that many octets of it, to be worth its time. */
  private static final double TOLL_SHARE = 0.01;

  private static final double MOST_TOLL_OCTETS = 0.4;

  /** A run with more values than this is priced with two-octet ids: other runs want short ones. */
  private static final int SHORT_IDS_A_RUN = 160;

  /**
   * What is known of one run.
   *
   * @param octets what one of its values takes in line
   * @param opening what it costs before it saves anything
   * @param price what all the rows' values cost if it is shared
   */
  private record Quote(double octets, int distinct, double opening, double price) {}

  private final Planner.Subject subject;
  private final Repeats repeats;
  private final Run span;
  private final boolean inside;
  private final CostModel costs;
  private final int rows;
  private final int specifiers;
  private final double toll;

  /** What each field of the span costs if it stays in line. */
  private final double[] inLine;

  /**
   * For each first field of the span, the runs from there by length less one, while they repeat.
   */
  private final List<List<Quote>> quotes = new ArrayList<>();

  /** The span's inner runs are those now in use; {@code inside} says that it is a run itself. */
  Prices(
      Planner.Subject subject,
      Repeats repeats,
      int[] sample,
      Run span,
      boolean inside,
      CostModel costs) {
    this.subject = subject;
    this.repeats = repeats;
    this.span = span;
    this.inside = inside;
    this.costs = costs;
    this.rows = sample.length;
    this.specifiers = subject.rows().template().recordedLength();
    this.toll = Math.min(MOST_TOLL_OCTETS, TOLL_SHARE * subject.rows().template().minimumLength());
    inLine = new double[span.to() - span.from()];
    repeats.load(subject.rows(), sample, span.from(), span.to());
    Widths widths = subject.widths();
    for (int i = 0; i < inLine.length; i++) {
      int field = span.from() + i;
      inLine[i] = Math.min(rows * widths.uniform(field), rows * widths.mean(field) + variant(rows));
      quotes.add(new ArrayList<>());
    }
    // From the right, so that every run inside the one being priced has its quote.
    for (int first = inLine.length - 1; first >= 0; first--) {
      quoteRunsFrom(first);
    }
  }

  Planner.Verdict verdict() {
    double[] best = new double[inLine.length + 1];
    int[] runLength = new int[inLine.length];
    for (int i = inLine.length - 1; i >= 0; i--) {
      best[i] = inLine[i] + best[i + 1];
      for (int length = 1; length <= quotes.get(i).size(); length++) {
        double price = quotes.get(i).get(length - 1).price + best[i + length];
        if (price < best[i]) {
          best[i] = price;
          runLength[i] = length;
        }
      }
    }
    List<Run> runs = new ArrayList<>();
    for (int i = 0; i < inLine.length; i += Math.max(1, runLength[i])) {
      if (runLength[i] > 0) {
        runs.add(withCurrentInner(span.from() + i, span.from() + i + runLength[i]));
      }
    }
    double unshared = 0;
    for (double price : inLine) {
      unshared += price;
    }
    double current = unshared;
    boolean keep = !span.inner().isEmpty();
    for (Run run : span.inner()) {
      Quote quote = quote(run.from() - span.from(), run.to() - span.from());
      current += quote == null ? 0 : quote.price - rows * quote.octets;
      keep &= quote != null;
    }
    keep &= best[0] >= current * (1 - INERTIA);
    return new Planner.Verdict(
        keep ? span.inner() : runs, best[0] / rows, current / rows, unshared / rows);
  }

  private Run withCurrentInner(int from, int to) {
    for (Run run : span.inner()) {
      if (run.from() == from && run.to() == to) {
        return run;
      }
    }
    return new Run(from, to, List.of());
  }

  private @Nullable Quote quote(int first, int end) {
    return end - first <= quotes.get(first).size() ? quotes.get(first).get(end - first - 1) : null;
  }

  private void quoteRunsFrom(int first) {
    int limit = inside && first == 0 ? inLine.length - 1 : inLine.length;
    double octets = 0;
    int runSpecifiers = 0;
    repeats.begin();
    for (int last = first; last < limit; last++) {
      int field = span.from() + last;
      if (!subject.shareable().extendsTo(span.from() + first, field) || !repeats.extend(field)) {
        return;
      }
      octets += inLine[last] / rows;
      runSpecifiers += subject.rows().template().field(field).specifierLength();
      int distinct = repeats.distinct();
      double opening = costs.run(runSpecifiers);
      double cascade = inside ? 0 : cascadeSaving(first, last + 1, distinct);
      double price = price(octets - cascade / distinct, distinct) + opening + toll * rows;
      quotes.get(first).add(new Quote(octets, distinct, opening, price));
    }
  }

  /** What a run's values would save if its beginning, its end or both had ids of their own. */
  private double cascadeSaving(int first, int end, int values) {
    double most = 0;
    for (int cut = first + 1; cut < end; cut++) {
      most =
          Math.max(
              most, innerSaving(quote(first, cut), values) + innerSaving(quote(cut, end), values));
    }
    return most;
  }

  private double innerSaving(@Nullable Quote inner, int outerValues) {
    if (inner == null) {
      return 0;
    }
    double gain =
        costs.gain((double) outerValues / inner.distinct, inner.octets, idOctets(inner.distinct));
    return Math.max(0, inner.distinct * gain - inner.opening - toll * outerValues);
  }

  /** The cheaper of defining every value, and defining those that pay beside a second variant. */
  private double price(double valueOctets, int distinct) {
    int allIdOctets = idOctets(distinct);
    double all =
        distinct * costs.definition(valueOctets, allIdOctets) + (double) rows * allIdOctets;

    int idOctets = idOctets(distinct - repeats.unique());
    double some = rows * valueOctets;
    int left = rows;
    for (int value = 0; value < repeats.values(); value++) {
      double gain = costs.gain(repeats.uses(value), valueOctets, idOctets);
      if (gain > 0) {
        some -= gain;
        left -= repeats.uses(value);
      }
    }
    return Math.min(all, some + variant(Math.min(left, rows - left)));
  }

  private int idOctets(int values) {
    return costs.idOctets(values <= SHORT_IDS_A_RUN ? 1 : IdSpace.SHORT_IDS);
  }

  /** One more form of the template, used by that many rows. */
  private double variant(int itsRows) {
    return costs.template(specifiers) + costs.sets(Math.min(itsRows, subject.setsPerRow() * rows));
  }
}
