package dev.flowfold.cluster;

import static java.util.Objects.requireNonNull;

import dev.flowfold.aggregate.AggregateOptions;
import dev.flowfold.aggregate.Aggregator;
import dev.flowfold.aggregate.KeyRouter;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Template;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.slf4j.LoggerFactory;

/**
 * Aggregation, shared out by key. Flows are stored as they came, so that every value combines
 * exactly as in one process.
 */
final class Aggregating implements Work {
  private static final int MAX_REMEMBERED = 1 << 16;

  private record Said(int domain, Template template, ByteBuffer records) {}

  private final Set<Said> said = new HashSet<>();
  private final Set<String> warned = new HashSet<>();
  private final AggregateOptions options;
  private final KeyRouter router;

  Aggregating(AggregateOptions options) {
    this.options = options;
    this.router = new KeyRouter(options);
  }

  @Override
  public int route(Batch batch, int record) {
    return (int) router.hash(batch, record) & Integer.MAX_VALUE;
  }

  /**
   * As in one process, the clock is the newest flow's, run on by the wall's, and never ahead of
   * that.
   */
  @Override
  public long dueMillis(List<Standing> sources, long wallMillis) {
    long clock =
        sources.stream()
            .filter(source -> source.newestMillis() > 0)
            .mapToLong(source -> source.newestMillis() + source.silentMillis())
            .max()
            .orElse(0);
    return Math.min(clock, wallMillis) - requireNonNull(options.lateness()).toMillis();
  }

  @Override
  public long cutAtOrBefore(long millis) {
    return options.intervals().startOf(Math.max(0, millis));
  }

  @Override
  public long cutAfter(long millis) {
    return options.intervals().endOf(cutAtOrBefore(millis));
  }

  @Override
  public long marginMillis() {
    return 0;
  }

  @Override
  public void startOver() {
    said.clear();
  }

  @Override
  public void close(List<Chunk> chunks, long untilMillis, BatchSink out) {
    Aggregator aggregator =
        new Aggregator(
            options,
            batch -> {
              if (batch.series().origin().equals(Origin.METER)
                  || !batch.template().isOptions()
                  || isNew(batch)) {
                out.accept(batch);
              }
            },
            sentence -> {
              if (warned.add(sentence)) {
                LoggerFactory.getLogger(Aggregating.class).warn("{}", sentence);
              }
            });
    for (Chunk chunk : chunks) {
      aggregator.restrict(chunk.doneMillis(), untilMillis);
      chunk.read(aggregator);
    }
    aggregator.finish();
  }

  /** Every chunk repeats the options records of its source. */
  private boolean isNew(Batch options) {
    if (said.size() == MAX_REMEMBERED) {
      said.clear();
    }
    return said.add(
        new Said(
            options.series().domain(),
            options.template(),
            ByteBuffer.wrap(Arrays.copyOf(options.data(), options.length()))));
  }
}
