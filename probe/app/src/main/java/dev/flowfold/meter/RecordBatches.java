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
  private record Line(RecordPlan plan, Load load) {}

  /** A batch, and the traffic in it, which its fields may not show. */
  private static final class Load {
    final Batch batch;
    long packets;
    long octets;

    Load(Batch batch) {
      this.batch = batch;
    }
  }

  private final @Nullable Line[] lines = new Line[Words.KINDS];
  private final List<Load> loads = new ArrayList<>();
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

  void add(long[] words, int offset, long packets, long octets) {
    int kind = Words.kind(words, offset);
    Line line = lines[kind] != null ? lines[kind] : newLine(kind);
    Batch batch = line.load.batch;
    if (batch.isFull() || (options.keepOrder() && batch.isEmpty())) {
      flush();
    }
    advance(words[offset + Words.END]);
    line.plan.write(words, offset, tail.length(), batch);
    if (!tail.isEmpty()) {
      System.arraycopy(tail.data(), 0, batch.data(), batch.length() - tail.length(), tail.length());
    }
    line.load.packets += packets;
    line.load.octets += octets;
    counts.records++;
  }

  private Line newLine(int kind) {
    RecordPlan plan =
        new RecordPlan(options.records().fields(), options.records().sectionFields(), kind);
    Load load = null;
    for (Load other : loads) {
      load = other.batch.template().equals(plan.template()) ? other : load;
    }
    if (load == null) {
      load = new Load(new Batch(Series.of(Origin.METER, options.domain(), plan.template())));
      loads.add(load);
    }
    Line line = new Line(plan, load);
    lines[kind] = line;
    return line;
  }

  void flush() {
    for (int i = 0; i < loads.size(); i++) {
      Load load = loads.get(i);
      if (!load.batch.isEmpty()) {
        load.batch.exportTimeSeconds(secondEndNanos / NANOS_PER_SECOND);
        // Whoever holds the sink's lock sees books that agree with the records so far.
        synchronized (sink) {
          sink.accept(load.batch);
          counts.handedOn.add(load.batch.count(), load.packets, load.octets);
        }
        load.batch.clear();
        load.packets = 0;
        load.octets = 0;
      }
    }
  }
}
