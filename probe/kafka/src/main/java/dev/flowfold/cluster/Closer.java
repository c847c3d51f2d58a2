package dev.flowfold.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.flowfold.aggregate.Intervals;
import dev.flowfold.delivery.Packer;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.kafka.Producing;
import dev.flowfold.select.FlowView;
import dev.flowfold.topic.SharedJob;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The second half of a job, for one partition: it stores chunks, and closes each stretch of time
 * once all of it has come. A chunk's key is the time from which it has something to give, then its
 * offset.
 */
final class Closer implements Processor<byte[], byte[], byte[], byte[]> {
  static final String STORE = "chunks";

  /** The header of the record that says that a partition has nothing left. */
  static final String DONE = "flowfold.done";

  private static final Duration TURN = Duration.ofMillis(200);
  private static final Duration SLOW_TURN = Duration.ofSeconds(10);

  /** About how much is closed in one turn, so that a transaction stays short. */
  private static final int TURN_OCTETS = 16 << 20;

  /** What a probe may still be folding when a record of it arrives. */
  private static final long UNDER_WAY_MILLIS = 2000;

  /** In place of a time, the key of a source's newest time. It sorts after all chunks. */
  private static final long NEWEST = -1;

  private final SharedJob job;
  private final Work work;
  private final Progress progress;
  private @Nullable Watermark watermark;
  private @Nullable ProcessorContext<byte[], byte[]> context;
  private @Nullable KeyValueStore<Bytes, byte[]> store;
  private boolean saidDone;

  Closer(SharedJob job, Work work, Progress progress) {
    this.job = job;
    this.work = work;
    this.progress = progress;
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> given) {
    context = given;
    // Kafka Streams also calls this on a processor whose transaction it has aborted.
    saidDone = false;
    work.startOver();
    store = given.getStateStore(STORE);
    long[] newestMillis = new long[job.sources().size()];
    for (int source = 0; source < newestMillis.length; source++) {
      byte[] kept = store().get(key(NEWEST, source));
      newestMillis[source] = kept == null ? 0 : Octets.i64(kept, 0);
    }
    watermark = new Watermark(work, newestMillis);
    given.schedule(TURN, PunctuationType.WALL_CLOCK_TIME, now -> turn());
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    Chunk chunk = Chunk.of(record.value());
    store()
        .put(
            key(
                chunk.firstMillis(),
                requireNonNull(context).recordMetadata().orElseThrow().offset()),
            record.value());
    if (requireNonNull(watermark).raise(chunk.source(), chunk.lastMillis())) {
      store()
          .put(
              key(NEWEST, chunk.source()),
              ByteBuffer.allocate(Long.BYTES).putLong(chunk.lastMillis()).array());
    }
  }

  private void turn() {
    long reachedMillis = progress.reachedMillis();
    if (reachedMillis == 0) {
      return;
    }
    long due =
        job.reading().untilEnd()
            ? Intervals.END_OF_TIME
            : work.cutAtOrBefore(
                requireNonNull(watermark).dueMillis(reachedMillis - UNDER_WAY_MILLIS));
    long until = nextCut(due);
    if (until > 0) {
      long begunNanos = System.nanoTime();
      close(until);
      if (System.nanoTime() - begunNanos > SLOW_TURN.toNanos()) {
        LoggerFactory.getLogger(Closer.class)
            .warn(
                "closing one interval took over {} s, and its transaction may time out; use more"
                    + " partitions, or raise transaction.timeout.ms in --kafka-config",
                SLOW_TURN.toSeconds());
      }
    } else if (job.reading().untilEnd() && !saidDone) {
      saidDone = true;
      byte[] partition =
          ByteBuffer.allocate(Integer.BYTES)
              .putInt(requireNonNull(context).taskId().partition())
              .array();
      requireNonNull(context)
          .forward(
              new Record<>(
                  partition,
                  ByteBuffer.allocate(Long.BYTES).putLong(progress.goal()).array(),
                  System.currentTimeMillis(),
                  new RecordHeaders().add(DONE, partition)));
    }
  }

  /**
   * The end of this turn's stretch, or 0 if no chunk has anything to give before the time that is
   * due.
   */
  private long nextCut(long dueMillis) {
    long least = 0;
    long octets = 0;
    try (KeyValueIterator<Bytes, byte[]> chunks = store().range(key(0, 0), key(dueMillis, 0))) {
      while (chunks.hasNext()) {
        KeyValue<Bytes, byte[]> entry = chunks.next();
        Chunk chunk = Chunk.of(entry.value);
        long from = Math.max(chunk.firstMillis(), chunk.doneMillis());
        if (from < dueMillis && chunk.lastMillis() >= chunk.doneMillis()) {
          least = least == 0 ? work.cutAfter(from) : least;
          octets += entry.value.length;
          if (octets > TURN_OCTETS) {
            return Math.min(dueMillis, Math.max(least, work.cutAtOrBefore(from)));
          }
        }
      }
    }
    return least == 0 ? 0 : dueMillis;
  }

  private void close(long untilMillis) {
    Map<Bytes, Chunk> chunks = new LinkedHashMap<>();
    try (KeyValueIterator<Bytes, byte[]> stored =
        store().range(key(0, 0), key(untilMillis + work.marginMillis() - 1, Long.MAX_VALUE))) {
      stored.forEachRemaining(entry -> chunks.put(entry.key, Chunk.of(entry.value)));
    }
    Packer packer =
        new Packer(
            String.valueOf(job.reading().group()),
            parcel ->
                requireNonNull(context)
                    .forward(
                        new Record<>(
                            parcel.key().getBytes(UTF_8),
                            parcel.write(job.folding(), job.written()),
                            System.currentTimeMillis(),
                            new RecordHeaders(Producing.headers(parcel.standing().size())))));
    work.close(List.copyOf(chunks.values()), untilMillis, job.after().apply(packer));
    packer.flush();
    chunks.forEach(
        (key, chunk) -> {
          store().delete(key);
          if (chunk.lastMillis() >= untilMillis - work.marginMillis()) {
            keepRest(
                chunk,
                Octets.i64(key.get(), Long.BYTES),
                Math.max(untilMillis, chunk.doneMillis()));
          }
        });
  }

  /** Stores again the records that still matter after a cut. */
  private void keepRest(Chunk chunk, long offset, long doneMillis) {
    List<Batch> options = new ArrayList<>();
    Chunk.Builder rest = new Chunk.Builder(options);
    FlowView view = new FlowView();
    chunk.read(
        batch -> {
          if (batch.template().isOptions()) {
            view.learn(batch);
            Chunk.Builder.addOptions(batch, options);
            return;
          }
          view.enter(batch);
          for (int at = 0; at < batch.length(); at = batch.next(at)) {
            view.moveTo(at);
            if (view.endMillis() >= doneMillis - work.marginMillis()) {
              rest.add(batch, at, view);
            }
          }
        });
    if (!rest.isEmpty()) {
      byte[] value = rest.build(chunk.source(), doneMillis);
      store()
          .put(
              key(
                  Math.max(Chunk.of(value).firstMillis(), doneMillis - work.marginMillis()),
                  offset),
              value);
    }
  }

  private KeyValueStore<Bytes, byte[]> store() {
    return requireNonNull(store);
  }

  private static Bytes key(long millis, long offset) {
    return Bytes.wrap(ByteBuffer.allocate(2 * Long.BYTES).putLong(millis).putLong(offset).array());
  }
}
