package dev.flowfold.meter;

import static java.nio.ByteOrder.BIG_ENDIAN;

import dev.flowfold.capture.Frame;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Template;
import dev.flowfold.ipfix.Times;
import java.util.function.Supplier;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Makes our kind of packet report from another exporter's that has a section and no digest, as most
 * routers' have. All other records pass. One thread calls it.
 */
public final class SectionMeter implements BatchSink {
  private static final int RAW_IP = 101;
  private static final int IP_HEADER_PACKET_SECTION = 313;
  private static final int DATA_LINK_FRAME_SECTION = 315;

  private final Frame frame = new Frame();
  private final UnsafeBuffer buffer = new UnsafeBuffer(new byte[0]);
  private final Supplier<Meter> maker;
  private final BatchSink sink;
  private @Nullable Meter meter;

  /** The meter, made when it is first needed, should give its records to the same sink. */
  public SectionMeter(Supplier<Meter> maker, BatchSink sink) {
    this.maker = maker;
    this.sink = sink;
  }

  @Override
  public void accept(Batch batch) {
    Template template = batch.template();
    boolean raw = template.has(IP_HEADER_PACKET_SECTION);
    int section = template.indexOf(raw ? IP_HEADER_PACKET_SECTION : DATA_LINK_FRAME_SECTION);
    int time = section < 0 ? -1 : Times.observationTimeOf(template);
    if (time < 0 || template.has(Iana.DIGEST_HASH_VALUE)) {
      sink.accept(batch);
      return;
    }
    meter = meter == null ? maker.get() : meter;
    byte[] data = batch.data();
    buffer.wrap(data);
    frame.link(raw ? RAW_IP : Frame.ETHERNET, BIG_ENDIAN);
    for (int at = 0; at < batch.length(); at = batch.next(at)) {
      int start = template.fieldStart(data, at, section);
      int from = template.valueStart(data, start, section);
      frame.wrap(
          buffer,
          from,
          template.fieldEnd(data, start, section) - from,
          0,
          Times.epochNanos(template, data, at, time));
      meter.accept(frame);
    }
    meter.flush();
  }
}
