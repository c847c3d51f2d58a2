package dev.flowfold.example;

import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.collector.CollectorSession;
import dev.flowfold.collector.MemoryPool;
import dev.flowfold.collector.SessionRules;
import dev.flowfold.exporter.Carriage;
import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.exporter.ExportSession;
import dev.flowfold.exporter.MessageSink;
import dev.flowfold.fold.FoldOptions;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The library in one page: folds a thousand records into messages, and reads them back. */
public final class FoldAndUnfold {
  private FoldAndUnfold() {}

  public static List<byte[]> fold() {
    Template template =
        Template.of("sourceIPv4Address", "destinationIPv4Address", "octetDeltaCount");
    Batch batch = new Batch(Series.of(Origin.METER, 1, template));
    for (int octets = 1; octets <= 1000; octets++) {
      batch.addNumbers(0xC0000201L, 0xC6336402L, octets);
    }

    List<byte[]> messages = new ArrayList<>();
    MessageSink sink =
        (message, length, expendable) -> messages.add(Arrays.copyOf(message, length));
    ExportSession session =
        new ExportSession(FoldOptions.DEFAULTS, Carriage.RELIABLE, sink, new ExportCounts());
    session.accept(batch, System.nanoTime());
    session.finish(System.nanoTime());
    return messages;
  }

  public static long sumOctets(List<byte[]> messages) throws MalformedMessageException {
    long[] sum = {0};
    BatchSink sink =
        batch -> {
          int field = batch.template().indexOf(Element.named("octetDeltaCount").id());
          for (int at = 0; at < batch.length(); at = batch.next(at)) {
            sum[0] += batch.template().unsigned(batch.data(), at, field);
          }
        };
    try (CollectorSession session =
        new CollectorSession(
            new Origin("example", null),
            new SessionRules.Stored(),
            MemoryPool.ofHeap(1),
            sink,
            new CollectorCounts())) {
      for (byte[] message : messages) {
        session.accept(message, message.length, 0, System.nanoTime());
      }
    }
    return sum[0];
  }
}
