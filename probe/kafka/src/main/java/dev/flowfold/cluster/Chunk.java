package dev.flowfold.cluster;

import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.delivery.Parcel;
import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.select.FlowView;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Some records of one source that belong to one partition, as they are shuffled and stored: a
 * version, these figures, and then plain IPFIX. Times are in milliseconds.
 *
 * @param doneMillis the time before which its records have been dealt with
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Chunk(int source, long firstMillis, long lastMillis, long doneMillis, byte[] value) {
  private static final byte VERSION = 1;
  private static final int HEADER_LENGTH = 2 + 3 * Long.BYTES;

  static Chunk of(byte[] value) {
    ByteBuffer header = ByteBuffer.wrap(value);
    if (header.get() != VERSION) {
      throw new IllegalStateException(
          "the group's state is of a later release; upgrade this worker");
    }
    return new Chunk(header.get(), header.getLong(), header.getLong(), header.getLong(), value);
  }

  /** Each has an origin of its own, since it carries the options records that hold for it. */
  void read(BatchSink sink) {
    Origin origin = new Origin("an exporter in the topics", null);
    Parcel.read(value, HEADER_LENGTH, origin, sink, new CollectorCounts());
    sink.ended(origin);
  }

  /** Gathers the records of a chunk. */
  static final class Builder {
    /** With one more record, that stays under a broker's usual limit. */
    private static final int FULL_OCTETS = 880_000;

    /** More than our own Kafka records have. */
    private static final int MAX_OPTIONS_OCTETS = 850_000;

    private final List<Batch> options;
    private final List<Batch> batches = new ArrayList<>();
    private long firstMillis = Long.MAX_VALUE;
    private long lastMillis;
    private int octets;
    private int optionsTaken;

    /** The list is shared with whoever adds options records to it. */
    Builder(List<Batch> options) {
      this.options = options;
    }

    static void addOptions(Batch batch, List<Batch> options) {
      if (options.stream().mapToInt(each -> each.length() + weight(each)).sum() + batch.length()
          < MAX_OPTIONS_OCTETS) {
        Batch copy = Batch.blank();
        copy.copyFrom(batch);
        options.add(copy);
      }
    }

    boolean isEmpty() {
      return batches.isEmpty();
    }

    boolean isFull() {
      return octets >= FULL_OCTETS;
    }

    @SuppressWarnings("ReferenceEquality") // A shortcut: equal instances make two batches.
    void add(Batch batch, int record, FlowView times) {
      takeOptions();
      Batch last = batches.isEmpty() ? null : batches.get(batches.size() - 1);
      if (last == null
          || last.series() != batch.series()
          || last.exportTimeSeconds() != batch.exportTimeSeconds()) {
        last = new Batch(batch.series());
        last.exportTimeSeconds(batch.exportTimeSeconds());
        batches.add(last);
        octets += weight(batch);
      }
      last.add(batch.data(), record, batch.next(record) - record);
      octets += batch.next(record) - record;
      firstMillis = Math.min(firstMillis, times.startMillis());
      lastMillis = Math.max(lastMillis, times.endMillis());
    }

    byte[] build(int source, long doneMillis) {
      takeOptions();
      byte[] messages = new Parcel("", List.of(), batches).write(null, new ExportCounts());
      return ByteBuffer.allocate(HEADER_LENGTH + messages.length)
          .put(VERSION)
          .put((byte) source)
          .putLong(firstMillis)
          .putLong(lastMillis)
          .putLong(doneMillis)
          .put(messages)
          .array();
    }

    /** Each stays in its place, since it holds only for the records after it. */
    private void takeOptions() {
      while (optionsTaken < options.size() && !isFull()) {
        Batch next = options.get(optionsTaken++);
        batches.add(next);
        octets += next.length() + weight(next);
      }
    }

    private static int weight(Batch batch) {
      return 2 * Message.HEADER_LENGTH + batch.template().recordedLength();
    }
  }
}
