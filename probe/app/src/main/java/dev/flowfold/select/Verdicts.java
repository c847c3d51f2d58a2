package dev.flowfold.select;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Series;
import java.util.Arrays;

/**
 * Carries out a selector's verdicts: it counts every flow, and gathers those that pass into
 * batches.
 */
final class Verdicts {
  final StageCounts counts = new StageCounts();
  private final Batch out = Batch.blank();
  private final BatchSink sink;

  /** The time by which live periods run, and by which what is dropped is dated. */
  long nowMillis;

  /** A copy of a flow that awaits its verdict. */
  static final class Held {
    final Series series;
    final long exportTimeSeconds;
    final byte[] record;
    final long packets;
    final long octets;
    final long startMillis;
    final long endMillis;

    Held(Batch batch, FlowView flow) {
      series = batch.series();
      exportTimeSeconds = batch.exportTimeSeconds();
      record = Arrays.copyOfRange(batch.data(), flow.offset(), batch.next(flow.offset()));
      packets = flow.packets();
      octets = flow.octets();
      startMillis = flow.startMillis();
      endMillis = flow.endMillis();
    }
  }

  Verdicts(BatchSink sink) {
    this.sink = sink;
  }

  void give(Batch batch, FlowView flow, boolean passes) {
    if (passes) {
      pass(batch, flow, batch.series(), 0);
    } else {
      drop(flow.packets(), flow.octets(), flow.startMillis(), flow.endMillis());
    }
  }

  void give(Held flow, boolean passes) {
    if (passes) {
      counts.passed().add(1, flow.packets, flow.octets);
      into(flow.series, flow.exportTimeSeconds).add(flow.record, 0, flow.record.length);
    } else {
      drop(flow.packets, flow.octets, flow.startMillis, flow.endMillis);
    }
  }

  /**
   * Passes a flow as one of that series, with room for more octets; returns where the copy is in
   * {@link #data}.
   */
  int pass(Batch batch, FlowView flow, Series series, int more) {
    counts.passed().add(1, flow.packets(), flow.octets());
    int length = batch.next(flow.offset()) - flow.offset();
    int at = into(series, batch.exportTimeSeconds()).claim(length + more);
    System.arraycopy(batch.data(), flow.offset(), out.data(), at, length);
    return at;
  }

  byte[] data() {
    return out.data();
  }

  void flush() {
    if (!out.isEmpty()) {
      sink.accept(out);
      out.clear();
    }
  }

  private void drop(long packets, long octets, long startMillis, long endMillis) {
    counts.dropped().add(1, packets, octets);
    counts.dropped().date(startMillis, endMillis, nowMillis);
  }

  /** Some records' times count from their Export Time, so each keeps its own. */
  @SuppressWarnings("ReferenceEquality") // A shortcut: equal instances make two batches.
  private Batch into(Series series, long exportTimeSeconds) {
    if (series != out.series() || exportTimeSeconds != out.exportTimeSeconds() || out.isFull()) {
      flush();
      out.reset(series);
      out.exportTimeSeconds(exportTimeSeconds);
    }
    return out;
  }
}
