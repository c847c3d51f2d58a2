package dev.flowfold.meter;

import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.packet.Packet;
import dev.flowfold.packet.Protocol;
import dev.flowfold.select.Candidate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Puts a meter's packets to its selectors. */
final class Selection implements Candidate {
  private final Predicate<Candidate> sequence;
  private final List<MeterField> matched;
  private final long[] words;
  private final long[] passed;
  private final int last;
  private final boolean reportsCounts;

  /** For each kind of packet, and then for each that has no ports. */
  private final @Nullable Line[] lines = new Line[2 * Words.KINDS];

  private @Nullable Packet packet;

  private record Line(RecordPlan plan, Batch batch) {}

  /** The words are those into which the meter loads each packet. */
  Selection(MeterOptions options, long[] words, MeterCounts counts) {
    this.sequence = options.selection().start(counts.passed);
    this.matched = options.matchedFields();
    this.words = words;
    this.passed = counts.passed;
    this.last = options.selection().last();
    this.reportsCounts = options.uses(MeterField.OBSERVED) || options.uses(MeterField.SELECTED);
  }

  boolean selects(Packet candidate) {
    packet = candidate;
    if (reportsCounts) {
      words[Words.OBSERVED] = passed[0] + 1;
      words[Words.SELECTED] = passed[last] + 1;
    }
    return sequence.test(this);
  }

  @Override
  public Packet packet() {
    return requireNonNull(packet);
  }

  @Override
  public Batch fields() {
    int kind = Words.kind(words, 0);
    boolean hasPorts = Protocol.hasPorts(packet().protocol());
    int index = hasPorts ? kind : kind + Words.KINDS;
    Line line = lines[index];
    if (line == null) {
      // Ports that are absent or encrypted match nothing (RFC 5476 section 6.5.2.5).
      List<MeterField> fields = new ArrayList<>(matched);
      fields.removeIf(
          field ->
              !hasPorts
                  && (field == MeterField.SOURCE_PORT || field == MeterField.DESTINATION_PORT));
      RecordPlan plan = new RecordPlan(fields, List.of(), kind);
      line = new Line(plan, new Batch(Series.of(Origin.METER, 0, plan.template())));
      lines[index] = line;
    }
    line.batch.clear();
    line.plan.write(words, 0, 0, line.batch);
    return line.batch;
  }
}
