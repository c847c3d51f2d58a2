package dev.flowfold.cli;

import dev.flowfold.aggregate.AggregateOptions;
import dev.flowfold.aggregate.Aggregator;
import dev.flowfold.aggregate.Distribution;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.meter.CacheOptions;
import dev.flowfold.select.FlowSelector;
import dev.flowfold.select.Stage;
import dev.flowfold.telemetry.Books;
import dev.flowfold.telemetry.Reporter;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The way from a command's source to its target: the stages in the order given, then each
 * destination's own; and the reports that go with them. One thread at a time calls it.
 */
final class Pipeline implements Target {
  /** How long a router's flows may be on their way: the usual timeouts, and some more. */
  static final Duration USUAL_LATENESS = Duration.ofMinutes(6);

  /** What the stages need to know of the source. Only a meter has a cache. */
  record Source(boolean live, int domain, @Nullable CacheOptions cache) {}

  private final List<Stage> stages = new ArrayList<>();
  private final Invocation run;
  private final Target target;
  private final Source source;
  private final Reporter reporter;
  private final long seed;
  private final BatchSink first;
  private boolean opened;

  Pipeline(
      Invocation run,
      Target target,
      Source source,
      StageFlags flags,
      @Nullable AggregateOptions aggregation) {
    this.run = run;
    this.target = target;
    this.source = source;
    this.seed = flags.seed();
    this.reporter = new Reporter(source.domain, flags.reportInterval);
    List<FlowSelector> all = StageFlags.parse(flags.selectors);
    List<FlowSelector> before =
        aggregation == null ? List.of() : all.subList(0, flags.selectorsBefore());
    List<FlowSelector> after = all.subList(before.size(), all.size());
    List<Branch> branches = target.branches();
    if (branches.stream().allMatch(branch -> branch.selectors().isEmpty())) {
      branches = List.of(new Branch("", List.of(), target, target.queueLevel()));
    }

    List<List<Stage>> ways = new ArrayList<>();
    for (Branch branch : branches) {
      ways.add(
          chain(branch.selectors().isEmpty() ? after : branch.selectors(), before.size(), branch));
    }
    BatchSink fork = fork(branches, ways);
    List<Stage> shared = new ArrayList<>();
    if (aggregation != null) {
      warnOfPieces(aggregation, before);
      Aggregator aggregator =
          new Aggregator(
              aggregation,
              fork,
              sentence -> LoggerFactory.getLogger(Pipeline.class).warn("{}", sentence));
      shared.addAll(chain(before, 0, new Branch("", List.of(), aggregator, target.queueLevel())));
      shared.add(aggregator);
      run.stages().add(aggregator);
    }
    stages.addAll(shared);
    ways.forEach(stages::addAll);
    first = shared.isEmpty() ? fork : shared.get(0);

    shared.forEach(stage -> report(stage, target));
    CacheOptions cache = source.cache;
    for (int i = 0; i < branches.size() && !target.prints(); i++) {
      BatchSink sink = branches.get(i).sink();
      ways.get(i).forEach(stage -> report(stage, sink));
      if (!before.isEmpty() || !ways.get(i).isEmpty() || (cache != null && cache.isSelective())) {
        reporter.add(
            new Books(
                run.stages(),
                cache,
                Stream.concat(shared.stream(), ways.get(i).stream()).toList(),
                source.domain),
            sink);
      }
    }
  }

  /** Has a report go to every collector. People get the summary. */
  void add(Reporter.Report report) {
    if (!target.prints()) {
      reporter.add(report, target);
    }
  }

  @Override
  public void accept(Batch batch) {
    if (!source.live) {
      reporter.advance(1000 * batch.exportTimeSeconds());
    }
    first.accept(batch);
  }

  @Override
  public void ended(Origin origin) {
    first.ended(origin);
  }

  @Override
  public List<String> paths() {
    return target.paths();
  }

  @Override
  public boolean prints() {
    return target.prints();
  }

  @Override
  public void check() throws IOException {
    target.check();
  }

  @Override
  public void open() throws IOException {
    target.open();
    opened = true;
    keepTime();
  }

  @Override
  public void pause(boolean endless) {
    keepTime();
    target.pause(endless);
  }

  @Override
  public void close() {
    try {
      if (opened) {
        keepTime();
        stages.forEach(Stage::finish);
        reporter.finish();
      }
    } finally {
      target.close();
    }
  }

  @Override
  public boolean drain() {
    return stages.stream().allMatch(stage -> stage.counts().held().flows() == 0) && target.drain();
  }

  private void warnOfPieces(AggregateOptions aggregation, List<FlowSelector> before) {
    if (source.cache != null
        && aggregation.distribution() == Distribution.DIRECT
        && aggregation.hasIntervals()
        && (!before.isEmpty() || aggregation.kept() != null)) {
      LoggerFactory.getLogger(Pipeline.class)
          .warn(
              "--distribute direct cuts flows at each boundary, so each piece is selected by"
                  + " itself; choose proportional to select whole flows");
    }
  }

  private void keepTime() {
    if (source.live && opened) {
      long now = System.currentTimeMillis();
      stages.forEach(stage -> stage.advance(now));
      reporter.advance(now);
    }
  }

  private void report(Stage stage, BatchSink sink) {
    if (!target.prints()) {
      reporter.add((now, opening) -> stage.report(opening), sink);
    }
  }

  /** Starts selectors, numbered from after so many, that end in a branch's sink. */
  private List<Stage> chain(List<FlowSelector> selectors, int numbered, Branch branch) {
    List<Stage> chain = new ArrayList<>();
    DoubleSupplier cacheLevel = source.cache == null ? null : run.stages()::cacheLevel;
    for (int i = selectors.size() - 1; i >= 0; i--) {
      FlowSelector selector = selectors.get(i);
      int number = numbered + i + 1;
      BatchSink sink = chain.isEmpty() ? branch.sink() : chain.get(0);
      FlowSelector.Surroundings around =
          new FlowSelector.Surroundings(
              seed + ((long) number << 32), source.live, cacheLevel, branch.queueLevel());
      chain.add(
          0,
          UsageException.checking(StageFlags.SELECT, () -> selector.start(number, around, sink)));
    }
    for (int i = 0; i < chain.size(); i++) {
      run.stages()
          .add(
              selectors.get(i) + (branch.name().isEmpty() ? "" : " for " + branch.name()),
              chain.get(i));
    }
    return chain;
  }

  private static BatchSink fork(List<Branch> branches, List<List<Stage>> ways) {
    List<BatchSink> sinks =
        IntStream.range(0, ways.size())
            .mapToObj(i -> ways.get(i).isEmpty() ? branches.get(i).sink() : ways.get(i).get(0))
            .toList();
    return sinks.size() == 1
        ? sinks.get(0)
        : new BatchSink() {
          @Override
          public void accept(Batch batch) {
            for (int i = 0; i < sinks.size(); i++) {
              sinks.get(i).accept(batch);
            }
          }

          @Override
          public void ended(Origin origin) {
            sinks.forEach(sink -> sink.ended(origin));
          }
        };
  }
}
