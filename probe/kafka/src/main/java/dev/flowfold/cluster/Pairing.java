package dev.flowfold.cluster;

import dev.flowfold.delay.Correlator;
import dev.flowfold.delay.DelayOptions;
import dev.flowfold.delay.DelayRecords;
import dev.flowfold.delay.Findings;
import dev.flowfold.delay.Outcome;
import dev.flowfold.delay.Point;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Times;
import dev.flowfold.select.FlowView;
import dev.flowfold.topic.SharedJob;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.agrona.collections.LongHashSet;
import org.jspecify.annotations.Nullable;

/**
 * Pairing, shared out by digest. Whether two reports pair depends only on the reports of their
 * digest within a window of either, so a stretch of time can be done by itself, given two windows
 * on each side.
 */
final class Pairing implements Work {

  /** Each stretch reads its margins again, so it should be long beside them. */
  private static final int WINDOWS_A_STRETCH = 4;

  private final List<Correlator.Source> points;
  private final DelayOptions options;
  private final long offsetMillis;
  private final long stretchMillis;

  Pairing(SharedJob.Pairing task) {
    points =
        task.points().stream()
            .map(point -> new Correlator.Source(point.name(), false, point.offset()))
            .toList();
    options =
        new DelayOptions(
            task.options().window(), task.options().lateness(), Duration.ZERO, false, false);
    offsetMillis =
        points.stream().mapToLong(point -> Math.abs(point.offset().toMillis()) + 1).max().orElse(0);
    stretchMillis = Math.max(1000, WINDOWS_A_STRETCH * options.window().toMillis());
  }

  /** By the lower half, which a 32-bit digest has too. */
  @Override
  public int route(Batch batch, int record) {
    int index = batch.template().indexOf(Iana.DIGEST_HASH_VALUE);
    return index < 0
        ? -1
        : (int) batch.template().unsigned(batch.data(), record, index) & Integer.MAX_VALUE;
  }

  /** The slowest point decides, unless it has been silent for longer than reports may be late. */
  @Override
  public long dueMillis(List<Standing> sources, long wallMillis) {
    long afterAll =
        sources.stream().mapToLong(Standing::newestMillis).max().orElse(0)
            + marginMillis()
            + stretchMillis;
    return sources.stream()
        .filter(source -> source.silentMillis() < options.lateness().toMillis())
        .mapToLong(source -> source.newestMillis() - marginMillis())
        .min()
        .orElse(afterAll);
  }

  @Override
  public long cutAtOrBefore(long millis) {
    return Math.max(0, millis - millis % stretchMillis);
  }

  @Override
  public long cutAfter(long millis) {
    return cutAtOrBefore(millis) + stretchMillis;
  }

  @Override
  public long marginMillis() {
    return 2 * (options.window().toMillis() + 1 + offsetMillis);
  }

  @Override
  public void close(List<Chunk> chunks, long untilMillis, BatchSink out) {
    List<LongHashSet> done = points.stream().map(point -> new LongHashSet()).toList();
    chunks.stream()
        .filter(chunk -> chunk.doneMillis() > 0)
        .forEach(chunk -> noteDone(chunk, done.get(chunk.source())));
    DelayRecords records = new DelayRecords(DelayRecords.Kind.PAIRS, points.size() > 2, 1, out);
    Correlator correlator =
        new Correlator(
            points,
            options,
            new Findings() {
              @Override
              public void packet(Outcome outcome) {
                int first = outcome.leg() - 1;
                long millis =
                    (outcome.timeNanos() + points.get(first).offset().toNanos())
                        / Times.NANOS_PER_MILLI;
                if (millis < untilMillis
                    && !done.get(first).contains(mark(outcome.digest(), millis))) {
                  records.packet(outcome);
                }
              }
            });
    AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    for (int i = 0; i < points.size(); i++) {
      int source = i;
      Point point = correlator.points().get(i);
      Thread thread =
          new Thread(
              () -> feed(chunks.stream().filter(chunk -> chunk.source() == source), point, failure),
              "point " + point.letter());
      thread.setDaemon(true);
      thread.start();
    }
    try {
      correlator.run(() -> {});
    } finally {
      correlator.abandon();
    }
    if (failure.get() != null) {
      throw new IllegalStateException(failure.get());
    }
    records.flush();
  }

  private static void feed(
      Stream<Chunk> chunks, Point point, AtomicReference<@Nullable Throwable> failure) {
    try {
      chunks.forEach(chunk -> chunk.read(point));
    } catch (RuntimeException | Error e) {
      failure.set(e);
    } finally {
      point.end();
    }
  }

  /** Notes the reports that are there only as a margin, their pairs having been written. */
  private static void noteDone(Chunk chunk, LongHashSet done) {
    FlowView view = new FlowView();
    chunk.read(
        batch -> {
          int index = batch.template().indexOf(Iana.DIGEST_HASH_VALUE);
          view.enter(batch);
          for (int at = 0; index >= 0 && at < batch.length(); at = batch.next(at)) {
            view.moveTo(at);
            if (view.startMillis() < chunk.doneMillis()) {
              done.add(
                  mark(batch.template().unsigned(batch.data(), at, index), view.startMillis()));
            }
          }
        });
  }

  private static long mark(long digest, long millis) {
    return digest << 32 | (millis & 0xFFFF_FFFFL);
  }
}
