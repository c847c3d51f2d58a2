package dev.flowfold.delivery;

import dev.flowfold.collector.Anomaly;
import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.collector.CollectorSession;
import dev.flowfold.collector.MemoryPool;
import dev.flowfold.collector.SessionRules;
import dev.flowfold.exporter.Carriage;
import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.exporter.ExportSession;
import dev.flowfold.fold.FoldOptions;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.Origin;
import java.io.ByteArrayOutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The records of one exporter and domain that travel as one Kafka record: whole IPFIX messages,
 * with their own templates and definitions, exactly as a file has them.
 *
 * @param standing options records sent before, without which the others might be misread
 */
public record Parcel(String key, List<Batch> standing, List<Batch> batches) {
  /** A key without its domain. */
  public static String exporterOf(String key) {
    return key.replaceFirst("/\\d+$", "");
  }

  /** With no options for folding, it is plain. */
  public byte[] write(@Nullable FoldOptions folding, ExportCounts counts) {
    ByteArrayOutputStream value = new ByteArrayOutputStream();
    ExportSession session =
        new ExportSession(
            folding,
            Carriage.RELIABLE,
            (message, length, expendable) -> value.write(message, 0, length),
            counts);
    standing.forEach(batch -> session.accept(batch, 0));
    batches.forEach(batch -> session.accept(batch, 0));
    session.finish(0);
    return value.toByteArray();
  }

  /**
   * Hands on the records of a value from that offset. Damage is counted, and loses the rest of this
   * value alone.
   */
  public static void read(
      byte[] value, int from, Origin origin, BatchSink sink, CollectorCounts counts) {
    byte[] message = new byte[Math.min(value.length, Message.MAX_LENGTH) + Message.HEADER_LENGTH];
    // The exporter has not ended just because this record has.
    try (CollectorSession session =
        new CollectorSession(
            origin, new SessionRules.Stored(), MemoryPool.ofHeap(1), sink, counts)) {
      for (int at = from; at < value.length; at += Message.length(message)) {
        System.arraycopy(value, at, message, 0, Math.min(Message.HEADER_LENGTH, value.length - at));
        Message.checkHeader(message);
        int length = Math.min(Message.length(message), value.length - at);
        System.arraycopy(value, at, message, 0, length);
        session.accept(message, length, 0, 0);
      }
    } catch (MalformedMessageException e) {
      counts.report(
          Anomaly.MALFORMED_MESSAGE,
          1,
          origin,
          () -> "skipped the rest of a Kafka record that is not sound IPFIX: " + e.getMessage());
    }
  }
}
