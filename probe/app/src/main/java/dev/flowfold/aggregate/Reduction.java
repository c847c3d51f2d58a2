package dev.flowfold.aggregate;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Template;
import dev.flowfold.select.Expression;
import dev.flowfold.select.FlowView;
import java.util.ArrayList;
import java.util.List;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/** Turns the records of one template into {@link Contribution}s. */
final class Reduction {
  private static final int ORIGINAL_FLOWS_PRESENT = 375;
  private static final int ORIGINAL_FLOWS_INITIATED = 376;

  // Where a value comes from, if not from a field.
  private static final int ONE = -1;
  private static final int OCTETS = -2;

  /** The counts of flows, which every record has. */
  static final List<Column> FLOW_COUNTS =
      List.of(
          new Column(Element.named("deltaFlowCount"), Column.Kind.FLOWS),
          new Column(Element.named("originalFlowsPresent"), Column.Kind.PRESENT),
          new Column(Element.named("originalFlowsInitiated"), Column.Kind.INITIATED),
          new Column(Element.named("originalFlowsCompleted"), Column.Kind.COMPLETED));

  private final Template template;
  private final List<Field> keyFields = new ArrayList<>();
  private final KeyPart.Reader[] keyReaders;
  private final List<KeyPart.Reader> distinctReaders = new ArrayList<>();
  private final IntArrayList numbers = new IntArrayList();
  private final IntArrayList origins = new IntArrayList();
  private final int[] columns;
  private final int[] sources;
  private final SamplingRegimes.Rate rate;
  private final int selector;
  private final boolean aggregated;
  private final boolean countsInitiated;

  /** Where an aggregate names the flow samplers that it went through; or -1. */
  private final int samplers;

  final Expression.@Nullable Test kept;

  /** Where the flow's own samplingProbability is, or -1. */
  final int probability;

  private SamplingRegimes.Source source = new SamplingRegimes.Source();
  private SamplingRegimes.Regime regime = SamplingRegimes.Regime.UNSAMPLED;
  private int domain;
  private long lastInterval;
  private long lastSamplers;
  private int lastShape;

  /** The columns begin with the distinct counts, in their order. */
  Reduction(Template template, boolean packetReports, AggregateOptions options, Columns all) {
    this.template = template;
    List<KeyPart.Reader> readers = new ArrayList<>();
    for (KeyPart part : options.key()) {
      KeyPart.Reader reader = part.bind(template);
      if (reader != null) {
        readers.add(reader);
        keyFields.addAll(reader.fields());
      }
    }
    keyReaders = readers.toArray(new KeyPart.Reader[0]);
    List<Element> keyed = keyFields.stream().map(Field::element).toList();
    for (int i = 0; i < template.fieldCount(); i++) {
      Column column = Column.of(template.field(i).element());
      if (column != null && !keyed.contains(column.element())) {
        add(all.numberOf(column), i);
      }
    }
    if (packetReports) {
      add(all.numberOf(new Column(Element.named("packetDeltaCount"), Column.Kind.SUM)), ONE);
      add(all.numberOf(new Column(Element.named("octetDeltaCount"), Column.Kind.SUM)), OCTETS);
    }
    for (Column count : FLOW_COUNTS) {
      int index = template.indexOf(count.element());
      // A piece of a flow counts as the flow if it is the first.
      add(
          all.numberOf(count),
          index < 0 && count.kind() == Column.Kind.FLOWS
              ? template.indexOf(ORIGINAL_FLOWS_INITIATED)
              : index);
    }
    sources = origins.toIntArray();
    for (int i = 0; i < options.distinct().size(); i++) {
      KeyPart.Reader reader = options.distinct().get(i).bind(template);
      if (reader != null) {
        distinctReaders.add(reader);
        numbers.addInt(i);
      }
    }
    columns = numbers.toIntArray();
    rate = new SamplingRegimes.Rate(template);
    selector = SamplingRegimes.selectorOf(template);
    probability =
        keyed.contains(Element.named("samplingProbability"))
            ? -1
            : template.indexOf("samplingProbability");
    aggregated = template.has(ORIGINAL_FLOWS_PRESENT);
    countsInitiated = aggregated && template.has(ORIGINAL_FLOWS_INITIATED);
    samplers =
        aggregated && !keyed.contains(Keys.SAMPLERS.element())
            ? template.indexOf(Keys.SAMPLERS.element())
            : -1;
    Expression expression = options.kept();
    kept = expression == null ? null : expression.bind(template);
  }

  /** Whether its records are the pieces into which our meter cuts flows at each boundary. */
  boolean isOfPieces() {
    return !aggregated && template.has(ORIGINAL_FLOWS_INITIATED);
  }

  /** Prepares for the records of a batch from that source and domain. */
  void enter(SamplingRegimes.Source itsSource, int itsDomain) {
    source = itsSource;
    domain = itsDomain;
    lastInterval = 0;
  }

  void read(byte[] data, FlowView flow, Keys keys, Contribution into) {
    int record = flow.offset();
    into.startMillis = flow.startMillis();
    into.endMillis = flow.endMillis();
    into.lastMillis = aggregated ? Math.max(into.startMillis, into.endMillis - 1) : into.endMillis;
    into.countsInitiated = countsInitiated;
    into.packets = flow.packets();
    into.octets = flow.octets();
    if (into.columns != columns) {
      into.columns = columns;
    }
    for (int i = 0; i < sources.length; i++) {
      into.values[columns[i]] =
          sources[i] >= 0
              ? template.unsigned(data, record, sources[i])
              : sources[i] == ONE ? 1 : into.octets;
    }
    for (int i = 0; i < distinctReaders.size(); i++) {
      into.values[columns[sources.length + i]] =
          DistinctSets.hash(into.key, distinctReaders.get(i).write(data, record, into.key, 0));
    }
    readKey(data, record, keys, into);
  }

  private void readKey(byte[] data, int record, Keys keys, Contribution into) {
    long interval = source.interval;
    if (rate.isStated()) {
      interval = rate.interval(data, record);
    } else if (selector >= 0 && !source.bySelector.isEmpty()) {
      interval = Math.max(1, source.bySelector.get(template.unsigned(data, record, selector)));
    }
    long earlier = samplers < 0 ? 0 : template.unsigned(data, record, samplers);
    if (interval != lastInterval || earlier != lastSamplers) {
      lastInterval = interval;
      lastSamplers = earlier;
      regime =
          new SamplingRegimes.Regime(
              interval, 31 * (int) earlier + source.flowSelectors.hashCode());
      lastShape = keys.numberOf(keyFields, regime, domain);
    }
    Octets.put16(into.key, 0, lastShape);
    int at = Keys.SHAPE_OCTETS;
    if (lastShape != Keys.EMPTY) {
      for (KeyPart.Reader reader : keyReaders) {
        at = reader.write(data, record, into.key, at);
      }
      Octets.put32(into.key, at, (int) interval);
      at += interval == 1 ? 0 : Integer.BYTES;
      Octets.put32(into.key, at, regime.flowSamplers());
      at += regime.flowSamplers() == 0 ? 0 : Integer.BYTES;
    }
    Octets.put64(into.key, at, 0);
    into.keyLength = at;
    into.hash = Table.hash(into);
  }

  /** Of an element that is repeated, the first counts. */
  private void add(int column, int origin) {
    if (column >= 0 && !numbers.containsInt(column)) {
      numbers.addInt(column);
      origins.addInt(origin);
    }
  }
}
