package dev.flowfold.cluster;

import static java.util.Objects.requireNonNull;

import dev.flowfold.delivery.Parcel;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.select.FlowView;
import dev.flowfold.topic.SharedJob;
import dev.flowfold.transport.Endpoint;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * The first half of a job: it unfolds each Kafka record, and sends a chunk to each partition that
 * has a part in it. It keeps no state.
 */
final class Router implements Processor<byte[], byte[], byte[], byte[]> {
  private final List<Batch> options = new ArrayList<>();
  private final Map<Integer, Chunk.Builder> chunks = new TreeMap<>();
  private final FlowView view = new FlowView();
  private final SharedJob job;
  private final Work work;
  private final int partitions;
  private final BatchSink entrance;
  private @Nullable ProcessorContext<byte[], byte[]> context;
  private int source;

  Router(SharedJob job, Work work, int partitions) {
    this.job = job;
    this.work = work;
    this.partitions = partitions;
    this.entrance = job.before().apply(this::route);
  }

  /** The partition that a chunk's key names. */
  static int partitionOf(byte[] key) {
    return Octets.i32(key, 0);
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> given) {
    context = given;
    chunks.clear();
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    if (record.value() == null) {
      return;
    }
    String topic = requireNonNull(context).recordMetadata().orElseThrow().topic();
    source = job.sources().stream().map(Endpoint.Topic::name).toList().indexOf(topic);
    Origin origin = new Origin(job.sources().get(source).toString(), null);
    options.clear();
    Parcel.read(record.value(), 0, origin, entrance, job.read());
    List.copyOf(chunks.keySet()).forEach(this::send);
    entrance.ended(origin);
    view.forget(origin);
  }

  private void route(Batch batch) {
    if (batch.template().isOptions()) {
      view.learn(batch);
      Chunk.Builder.addOptions(batch, options);
      return;
    }
    view.enter(batch);
    for (int at = 0; at < batch.length(); at = batch.next(at)) {
      int route = work.route(batch, at);
      if (route >= 0) {
        Chunk.Builder chunk =
            chunks.computeIfAbsent(route % partitions, partition -> new Chunk.Builder(options));
        view.moveTo(at);
        chunk.add(batch, at, view);
        if (chunk.isFull()) {
          send(route % partitions);
        }
      }
    }
  }

  private void send(int partition) {
    byte[] key = ByteBuffer.allocate(Integer.BYTES).putInt(partition).array();
    requireNonNull(context)
        .forward(
            new Record<>(
                key,
                requireNonNull(chunks.remove(partition)).build(source, 0),
                System.currentTimeMillis()));
  }
}
