package dev.flowfold.meter;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import java.util.LinkedHashMap;
import java.util.Map;

/** Writes the meter's records into a batch for each template, and hands the batches on together. */
final class RecordBatches {
  private static final long NANOS_PER_SECOND = 1_000_000_000;

  private final RecordPlan[] plans = new RecordPlan[Words.KINDS];
  private final Batch[] batchOfKind = new Batch[Words.KINDS];
  private final Batch[] batches;
  private final BatchSink sink;
  private final MeterCounts counts;
  private final boolean keepOrder;
  private long secondEndNanos;

  RecordBatches(MeterOptions options, BatchSink sink, MeterCounts counts) {
    this.sink = sink;
    this.counts = counts;
    this.keepOrder = options.keepOrder();
    Map<Template, Batch> byTemplate = new LinkedHashMap<>();
    for (int kind = 0; kind < Words.KINDS; kind++) {
      plans[kind] = new RecordPlan(options.records().fields(), kind);
      Template template = plans[kind].template();
      byTemplate.putIfAbsent(
          template, new Batch(Series.of(Origin.METER, options.domain(), template)));
      batchOfKind[kind] = byTemplate.get(template);
    }
    batches = byTemplate.values().toArray(new Batch[0]);
  }

  /** Tells the meter's time, which becomes the Export Time and never goes back. */
  void advance(long nowNanos) {
    if (nowNanos > secondEndNanos) {
      flush();
      // Rounded up, so that no record ends after it was exported.
      secondEndNanos = (nowNanos + NANOS_PER_SECOND - 1) / NANOS_PER_SECOND * NANOS_PER_SECOND;
    }
  }

  void add(long[] words, int offset) {
    int kind = Words.kind(words, offset);
    Batch batch = batchOfKind[kind];
    if (batch.isFull() || (keepOrder && batch.isEmpty())) {
      flush();
    }
    advance(words[offset + Words.END]);
    plans[kind].write(words, offset, batch);
    counts.records++;
  }

  void flush() {
    for (Batch batch : batches) {
      if (!batch.isEmpty()) {
        batch.exportTimeSeconds(secondEndNanos / NANOS_PER_SECOND);
        sink.accept(batch);
        batch.clear();
      }
    }
  }
}
