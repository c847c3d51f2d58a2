package dev.flowfold.testing;

import static org.assertj.core.api.Assertions.assertThat;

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
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** An export session whose messages are kept, with a clock that a test turns by hand. */
public final class Sender implements BatchSink {
  public final Collected given = new Collected();
  public final List<byte[]> messages = new ArrayList<>();
  public final List<Boolean> expendable = new ArrayList<>();
  public final ExportCounts counts = new ExportCounts();
  public final ExportSession session;
  public long nowNanos = 1;

  public Sender(FoldOptions folding, Carriage carriage) {
    session =
        new ExportSession(
            folding,
            carriage,
            (message, length, mayBeLost) -> {
              messages.add(Arrays.copyOf(message, length));
              expendable.add(mayBeLost);
            },
            counts);
  }

  public static Sender folding() {
    return new Sender(FoldOptions.DEFAULTS, Carriage.RELIABLE);
  }

  public static Sender plain() {
    return new Sender(null, Carriage.RELIABLE);
  }

  /**
   * A batch of records whose fields are all numbers; a longer field gets its number's low octets.
   */
  public static Batch batch(Template template, int count, IntFunction<long[]> values) {
    Batch batch = new Batch(Series.of(Origin.METER, 1, template));
    batch.exportTimeSeconds(1_700_000_000);
    for (int record = 0; record < count; record++) {
      long[] row = values.apply(record);
      int at = batch.claim(template.minimumLength());
      for (int i = 0; i < row.length; i++) {
        int length = template.field(i).length();
        for (int octet = 0; octet < length; octet++) {
          batch.data()[at + length - 1 - octet] = (byte) (row[i] >>> (8 * (octet % 8)));
        }
        at += length;
      }
    }
    return batch;
  }

  @Override
  public void accept(Batch batch) {
    given.accept(batch);
    session.accept(batch, nowNanos);
  }

  public Sender send(Template template, int count, IntFunction<long[]> values) {
    accept(batch(template, count, values));
    return this;
  }

  /** Relays these messages, as one file. */
  public Sender relay(Wire... input) throws MalformedMessageException {
    try (CollectorSession source =
        new CollectorSession(
            new Origin("in", null),
            new SessionRules.Stored(),
            new MemoryPool(1L << 30, 1),
            this,
            new CollectorCounts())) {
      for (Wire message : input) {
        source.accept(message.bytes(), message.bytes().length, 0, 0);
      }
    }
    return finish();
  }

  public Sender flush() {
    session.flush(nowNanos);
    return this;
  }

  public Sender finish() {
    session.finish(nowNanos);
    return this;
  }

  public void pass(Duration time) {
    nowNanos += time.toNanos();
    session.tick(nowNanos);
  }

  public long octets() {
    return messages.stream().mapToLong(message -> message.length).sum();
  }

  /** Checks that the stream keeps the rules of a reliable session and unfolds to what was given. */
  public WireView verified() throws MalformedMessageException {
    WireView view = WireView.strict(messages);
    Receiver receiver = new Receiver(new SessionRules.Reliable()).take(messages);
    assertThat(receiver.anomalies()).isEmpty();
    assertThat(receiver.records.sorted().equals(given.sorted())).as("the same records").isTrue();
    return view;
  }
}
