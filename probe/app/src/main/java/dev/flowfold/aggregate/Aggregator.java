package dev.flowfold.aggregate;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Derived;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.ipfix.Template;
import dev.flowfold.select.ByVersion;
import dev.flowfold.select.FlowView;
import dev.flowfold.select.Stage;
import dev.flowfold.select.StageCounts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Aggregates the flows of any sources into one stream. */
public final class Aggregator implements Stage {
  /** A flow that spans more intervals is taken to have a wrong time, and counts in one. */
  static final int MAX_SPAN = 100_000;

  private final StageCounts counts = new StageCounts();
  private final FlowView view = new FlowView();
  private final SamplingRegimes regimes = new SamplingRegimes();
  private final Keys keys = new Keys();
  private final Columns columns = new Columns();

  /**
   * Flows are added a few dozen at a time, so that their misses of the processor's cache overlap.
   */
  private final Contribution[] group = new Contribution[32];

  private final Batch passing = Batch.blank();
  private final Set<KeyPart> unmet = new LinkedHashSet<>();
  private final Derived<Template, ByVersion<Reduction>> reductions =
      new Derived<>(template -> new ByVersion<>(template, this::reduction));
  private final AggregateOptions options;
  private final DistinctSets distinct;
  private final Combiner combiner;
  private final Emitter emitter;
  private final OpenIntervals open;
  private final BatchSink sink;
  private final Consumer<String> warnings;
  private int grouped;

  /** Takes what was read only to fetch it, so that the compiler keeps the reads. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  private long fromMillis;
  private long untilMillis = Long.MAX_VALUE;
  private long newestMillis;

  /** How far this machine's clock has been ahead of the newest flow, at the least. */
  private long lagMillis = Long.MAX_VALUE;

  private boolean warnedOfUptimes;
  private long keptFlows;
  private long lateFlows;
  private long weightedFlows;
  private long overlongFlows;

  public Aggregator(AggregateOptions options, BatchSink sink, Consumer<String> warnings) {
    this.warnings = warnings;
    this.options = options;
    this.sink = sink;
    Arrays.setAll(group, i -> new Contribution(options.key().size()));
    this.distinct = new DistinctSets(options.exactUpTo());
    this.combiner = new Combiner(columns, distinct);
    this.emitter = new Emitter(options, keys, columns, distinct, counts, sink);
    this.open = new OpenIntervals(options, columns, distinct, emitter);
    options
        .distinct()
        .forEach(
            part -> columns.numberOf(new Column(part.distinctElement(), Column.Kind.DISTINCT)));
    Reduction.FLOW_COUNTS.forEach(columns::numberOf);
    unmet.addAll(options.key());
    unmet.addAll(options.distinct());
    if (options.lateness() != null && options.top() > 0 && !options.hasIntervals()) {
      warnings.accept(
          "--top ranks each interval, so nothing is printed until the end; add --interval 1m"
              + " --lateness 10s");
    }
  }

  /**
   * Has the next flows count only in the intervals between two boundaries, for a caller that keeps
   * them and offers them again. Those that pass unaggregated do so when offered from the beginning.
   */
  public void restrict(long from, long until) {
    fromMillis = from;
    untilMillis = until;
  }

  @Override
  public void accept(Batch batch) {
    emitter.exportTimeSeconds = Math.max(emitter.exportTimeSeconds, batch.exportTimeSeconds());
    if (batch.template().isOptions()) {
      acceptOptions(batch);
      return;
    }
    view.enter(batch);
    ByVersion<Reduction> reduction = reductions.of(batch.template());
    for (Reduction each : reduction.all()) {
      each.enter(regimes.of(batch.series(), each.template), batch.series().domain());
    }
    if (view.isAnchoredToExportTime() && !warnedOfUptimes) {
      warnedOfUptimes = true;
      warnings.accept(
          batch.series().origin()
              + " gives uptimes and has not said when it started, so its flows are taken to end at"
              + " their Export Time");
    }
    passing.reset(batch.series());
    passing.exportTimeSeconds(batch.exportTimeSeconds());
    for (int at = 0; at < batch.length(); at = batch.next(at)) {
      view.moveTo(at);
      take(batch, reduction.of(batch.data(), at));
    }
    addGroup();
    if (!passing.isEmpty()) {
      sink.accept(passing);
    }
  }

  @Override
  public void ended(Origin origin) {
    view.forget(origin);
    regimes.forget(origin);
    sink.ended(origin);
  }

  /** The stream's clock is its newest flow's, run on by this machine's, and never ahead of that. */
  @Override
  public void advance(long epochMillis) {
    Duration lateness = options.lateness();
    if (lateness != null) {
      lagMillis =
          newestMillis == 0
              ? lagMillis
              : Math.max(0, Math.min(lagMillis, epochMillis - newestMillis));
      long streamMillis = newestMillis == 0 ? 0 : epochMillis - lagMillis;
      emitter.exportTimeSeconds = Math.max(emitter.exportTimeSeconds, streamMillis / 1000);
      open.advance(streamMillis, epochMillis, lateness.toMillis());
    }
  }

  @Override
  public void finish() {
    open.closeAll();
    boolean sawAll = untilMillis == Long.MAX_VALUE;
    for (KeyPart part : keys.isEmpty() || !sawAll ? Set.<KeyPart>of() : unmet) {
      warnings.accept(
          "no flow had " + part + (part.canBeLookedUp() ? "; give a table with --prefixes" : ""));
    }
  }

  @Override
  public StageCounts counts() {
    return counts;
  }

  /** Once a distinct count is an estimate, its error goes out as RFC 5476 section 6.5.4 has it. */
  @Override
  public List<RecordBuilder> report(boolean opening) {
    emitter.describeAgain();
    List<RecordBuilder> records = new ArrayList<>();
    for (KeyPart part : distinct.sketches() == 0 ? List.<KeyPart>of() : options.distinct()) {
      Element element = part.distinctElement();
      RecordBuilder record = new RecordBuilder().scope("informationElementId", element.id());
      records.add(
          (element.enterprise() == 0
                  ? record
                  : record.scope("privateEnterpriseNumber", element.enterprise()))
              .real("relativeError", DistinctSets.RELATIVE_ERROR));
    }
    return records;
  }

  public long records() {
    return emitter.records;
  }

  public long openKeys() {
    return open.keys;
  }

  /** Records that went out before their time, at the limit on keys. */
  public long earlyKeys() {
    return open.earlyKeys;
  }

  /** Flows that passed unaggregated. */
  public long keptFlows() {
    return keptFlows;
  }

  /** Flows whose interval had gone out, and which are in a further record for it. */
  public long lateFlows() {
    return lateFlows;
  }

  public long weightedFlows() {
    return weightedFlows;
  }

  public long overlongFlows() {
    return overlongFlows;
  }

  public long estimatedCounts() {
    return distinct.sketches();
  }

  /** What is said of a template by its id is true no more. */
  private void acceptOptions(Batch batch) {
    view.learn(batch);
    regimes.learn(batch);
    if (options.describes()
        && !batch.template().has(Iana.TEMPLATE_ID)
        && batch.template().indexOf("valueDistributionMethod") < 0) {
      sink.accept(batch);
    }
  }

  private Reduction reduction(Template template) {
    Column refused = columns.refused;
    Reduction reduction = new Reduction(template, view, options, columns);
    if (refused == null && columns.refused != null) {
      warnings.accept(
          "aggregated records have room for "
              + Columns.MOST
              + " values, so "
              + columns.refused.element()
              + " and any further ones are dropped");
    }
    if (options.distribution() == Distribution.DIRECT
        && options.hasIntervals()
        && !view.isPacketReport()
        && !reduction.isOfPieces()) {
      throw new UncheckedIOException(
          new IOException(
              "--distribute direct needs the packets, and these records are flows; use it on"
                  + " export, or choose proportional"));
    }
    unmet.removeIf(part -> part.isIn(template));
    open.fitColumns();
    return reduction;
  }

  private void take(Batch batch, Reduction reduction) {
    byte[] data = batch.data();
    int at = view.offset();
    if (reduction.kept != null && reduction.kept.holds(data, at)) {
      if (fromMillis == 0) {
        passing.add(data, at, batch.next(at) - at);
      }
      counts.observed().add(1, view.packets(), view.octets());
      counts.passed().add(1, view.packets(), view.octets());
      keptFlows++;
      return;
    }
    Contribution flow = group[grouped++];
    reduction.read(data, view, keys, flow);
    counts.observed().add(1, flow.packets, flow.octets);
    newestMillis = Math.max(newestMillis, flow.endMillis);
    if (reduction.probability >= 0) {
      Template template = batch.template();
      double probability =
          Octets.real(
              data,
              template.fieldStart(data, at, reduction.probability),
              template.field(reduction.probability).length());
      if (probability > 0 && probability < 1) {
        combiner.weigh(flow, probability);
        weightedFlows++;
      }
    }
    if (grouped == group.length) {
      addGroup();
    }
  }

  private void addGroup() {
    fetched = open.fetch(group, grouped);
    for (int i = 0; i < grouped; i++) {
      distribute(group[i]);
    }
    grouped = 0;
  }

  private void distribute(Contribution flow) {
    Distribution method = options.distribution();
    long first = method == Distribution.DIRECT ? flow.lastMillis : flow.startMillis;
    Table table = open.at(first);
    int intervals = flow.lastMillis < table.endMillis ? 1 : span(table.endMillis, flow);
    if (intervals > MAX_SPAN) {
      overlongFlows++;
      intervals = 1;
      first = method == Distribution.START ? first : flow.lastMillis;
      table = open.at(first);
    }
    lateFlows += open.isLate(first) ? 1 : 0;

    for (int nth = 1; nth <= intervals; nth++) {
      table = nth == 1 ? table : open.at(table.endMillis);
      combiner.moveTo(flow, table.endMillis, nth, intervals, method);
      if (table.startMillis >= fromMillis && table.startMillis < untilMillis) {
        int before = table.size();
        combiner.add(flow, table, nth, intervals);
        open.keys += table.size() - before;
      }
    }
    open.keepToLimit();
  }

  private int span(long firstEndMillis, Contribution flow) {
    if (options.intervals() instanceof Intervals.Regular regular) {
      return (int)
          Math.min(MAX_SPAN + 1, 2 + (flow.lastMillis - firstEndMillis) / regular.lengthMillis());
    }
    int intervals = 1;
    for (long end = firstEndMillis;
        end <= flow.lastMillis && intervals <= MAX_SPAN;
        end = options.intervals().endOf(end)) {
      intervals++;
    }
    return intervals;
  }
}
