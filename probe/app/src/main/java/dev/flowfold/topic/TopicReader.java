package dev.flowfold.topic;

import static java.util.Objects.requireNonNull;

import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.delivery.Parcel;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.render.Escapes;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** Turns a topic's records into batches, with an origin for each exporter. One thread calls it. */
public final class TopicReader implements Kafka.Handler {
  private static final int MAX_KEYS = 65_536;

  private final Map<String, Origin> origins = new LinkedHashMap<>();
  private final Set<String> keys = new LinkedHashSet<>();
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
    toSkip = keys.contains(key) ? repeated : 0;
    if (toSkip == 0 && keys.add(key) && keys.size() > MAX_KEYS) {
      keys.remove(keys.iterator().next());
    }
    String exporter = Parcel.exporterOf(key);
    Origin origin = origins.get(exporter);
    if (origin == null) {
      if (origins.size() == MAX_KEYS) {
        sink.ended(requireNonNull(origins.remove(origins.keySet().iterator().next())));
      }
      origin =
          new Origin(
              topic
                  + " "
                  + Escapes.forTerminal(exporter.substring(0, Math.min(exporter.length(), 100))),
              null);
      origins.put(exporter, origin);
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
