package dev.flowfold.meter;

import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.packet.Packet;
import dev.flowfold.select.Candidate;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Puts a meter's packets to its selectors. */
final class Selection implements Candidate {
  private final Predicate<Candidate> sequence;
  private final List<MeterField> matched;
  private final long[] words;
  private final @Nullable Line[] lines = new Line[Words.KINDS];
  private @Nullable Packet packet;

  private record Line(RecordPlan plan, Batch batch) {}

  /** The words are those into which the meter loads each packet. */
  Selection(MeterOptions options, long[] words, MeterCounts counts) {
    this.sequence = options.selection().start(counts.passed);
    this.matched = options.matchedFields();
    this.words = words;
  }

  boolean selects(Packet candidate) {
    packet = candidate;
    return sequence.test(this);
  }

  @Override
  public Packet packet() {
    return requireNonNull(packet);
  }

  @Override
  public Batch fields() {
    int kind = Words.kind(words, 0);
    Line line = lines[kind];
    if (line == null) {
      RecordPlan plan = new RecordPlan(matched, List.of(), kind);
      line = new Line(plan, new Batch(Series.of(Origin.METER, 0, plan.template())));
      lines[kind] = line;
    }
    line.batch.clear();
    line.plan.write(words, 0, 0, line.batch);
    return line.batch;
  }
}
