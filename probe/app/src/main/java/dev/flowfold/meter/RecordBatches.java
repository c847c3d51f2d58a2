package dev.flowfold.meter;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the meter's records into a batch for each template, and hands the batches on together. */
final class RecordBatches {
  private static final long NANOS_PER_SECOND = 1_000_000_000;

  /** How the records of one kind of packet are written, and where. */
  private record Line(RecordPlan plan, Batch batch) {}

  private final @Nullable Line[] lines = new Line[Words.KINDS];
  private final List<Batch> batches = new ArrayList<>();
  private final MeterOptions options;
  private final BatchSink sink;
  private final MeterCounts counts;
  private final Batch tail = Batch.blank();
  private long secondEndNanos;

  RecordBatches(MeterOptions options, BatchSink sink, MeterCounts counts) {
    this.options = options;
    this.sink = sink;
    this.counts = counts;
  }

  /** Tells the meter's time, which becomes the Export Time and never goes back. */
  void advance(long nowNanos) {
    if (nowNanos > secondEndNanos) {
      flush();
      // Rounded up, so that no record ends after it was exported.
      secondEndNanos = (nowNanos + NANOS_PER_SECOND - 1) / NANOS_PER_SECOND * NANOS_PER_SECOND;
    }
  }

  /** What the next record is to end in. */
  Batch tail() {
    return tail;
  }

  void add(long[] words, int offset) {
    int kind = Words.kind(words, offset);
    Line line = lines[kind] != null ? lines[kind] : newLine(kind);
    Batch batch = line.batch;
    if (batch.isFull() || (options.keepOrder() && batch.isEmpty())) {
      flush();
    }
    advance(words[offset + Words.END]);
    line.plan.write(words, offset, tail.length(), batch);
    if (!tail.isEmpty()) {
      System.arraycopy(tail.data(), 0, batch.data(), batch.length() - tail.length(), tail.length());
    }
    counts.records++;
  }

  private Line newLine(int kind) {
    RecordPlan plan =
        new RecordPlan(options.records().fields(), options.records().sectionFields(), kind);
    Batch batch = null;
    for (Batch other : batches) {
      batch = other.template().equals(plan.template()) ? other : batch;
    }
    if (batch == null) {
      batch = new Batch(Series.of(Origin.METER, options.domain(), plan.template()));
      batches.add(batch);
    }
    Line line = new Line(plan, batch);
    lines[kind] = line;
    return line;
  }

  void flush() {
    for (int i = 0; i < batches.size(); i++) {
      Batch batch = batches.get(i);
      if (!batch.isEmpty()) {
        batch.exportTimeSeconds(secondEndNanos / NANOS_PER_SECOND);
        sink.accept(batch);
        batch.clear();
      }
    }
  }
}
