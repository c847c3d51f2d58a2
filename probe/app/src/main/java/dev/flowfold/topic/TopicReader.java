package dev.flowfold.topic;

import static java.util.Objects.requireNonNull;

import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.delivery.Parcel;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.render.Escapes;
import java.util.LinkedHashMap;
import java.util.Map;

/** Turns a topic's records into batches, with an origin for each exporter. One thread calls it. */
public final class TopicReader implements Kafka.Handler {
  private static final int MAX_KEYS = 65_536;

  private final Map<String, Origin> origins = new LinkedHashMap<>();
  private final Batch rest = Batch.blank();
  private final String topic;
  private final BatchSink sink;
  private final CollectorCounts counts;
  private int toSkip;

  public TopicReader(String topic, BatchSink sink, CollectorCounts counts) {
    this.topic = topic;
    this.sink = sink;
    this.counts = counts;
  }

  /** The records that each Kafka record repeats are wanted only from the first of its key. */
  @Override
  public void accept(String key, byte[] value, int repeated) {
    Origin origin = origins.get(key);
    toSkip = origin == null ? 0 : repeated;
    if (origin == null) {
      if (origins.size() == MAX_KEYS) {
        sink.ended(requireNonNull(origins.remove(origins.keySet().iterator().next())));
      }
      origin =
          new Origin(
              topic + " " + Escapes.forTerminal(key.substring(0, Math.min(key.length(), 100))),
              null);
      origins.put(key, origin);
    }
    Parcel.read(value, 0, origin, this::skipRepeated, counts);
  }

  private void skipRepeated(Batch batch) {
    if (toSkip <= 0 || !batch.template().isOptions()) {
      sink.accept(batch);
      return;
    }
    rest.reset(batch.series());
    rest.exportTimeSeconds(batch.exportTimeSeconds());
    for (int at = 0; at < batch.length(); at = batch.next(at)) {
      if (toSkip-- <= 0) {
        rest.add(batch.data(), at, batch.next(at) - at);
      }
    }
    if (!rest.isEmpty()) {
      sink.accept(rest);
    }
  }
}
