package dev.flowfold.aggregate;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Template;
import dev.flowfold.select.Expression;
import dev.flowfold.select.FlowView;
import dev.flowfold.select.SamplingRate;
import java.util.ArrayList;
import java.util.List;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/** Turns the records of one template into {@link Contribution}s. */
final class Reduction {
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

  final Template template;
  private final List<Field> keyFields = new ArrayList<>();
  private final KeyPart.Reader[] keyReaders;
  private final List<KeyPart.Reader> distinctReaders = new ArrayList<>();
  private final IntArrayList numbers = new IntArrayList();
  private final IntArrayList origins = new IntArrayList();
  private final int[] columns;
  private final int[] sources;
  private final StatedRate rate;
  private final boolean aggregated;
  private final boolean countsInitiated;

  /** Where an aggregate names the flow samplers that it went through; or -1. */
  private final int samplers;

  final Expression.@Nullable Test kept;

  /** Where the flow's own samplingProbability is, or -1. */
  final int probability;

  private SamplingRegimes.Known source = SamplingRegimes.Known.NOTHING;
  private int domain;
  private double lastInterval;
  private long lastSamplers;
  private int lastShape;
  private byte[] lastMark = new byte[0];

  /** The columns begin with the distinct counts, in their order. */
  Reduction(Template template, FlowView view, AggregateOptions options, Columns all) {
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
    if (view.isPacketReport()) {
      add(all.numberOf(new Column(Element.named("packetDeltaCount"), Column.Kind.SUM)), ONE);
    }
    if (view.isPacketReport() && view.hasOctets()) {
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
    rate = new StatedRate(template);
    probability =
        keyed.contains(Element.named("samplingProbability"))
            ? -1
            : template.indexOf("samplingProbability");
    aggregated = template.has(Iana.ORIGINAL_FLOWS_PRESENT);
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
  void enter(SamplingRegimes.Known itsSource, int itsDomain) {
    source = itsSource;
    domain = itsDomain;
    lastInterval = 0;
  }

  void read(byte[] data, FlowView flow, Keys keys, Contribution into) {
    int record = flow.offset();
    into.startMillis = flow.startMillis();
    into.endMillis = flow.endMillis();
    into.lastMillis = flow.lastMillis();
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
    double interval =
        rate.isStated() ? rate.interval(data, record) : source.interval(template, data, record);
    long earlier = samplers < 0 ? 0 : template.unsigned(data, record, samplers);
    if (interval != lastInterval || earlier != lastSamplers) {
      lastInterval = interval;
      lastSamplers = earlier;
      lastShape =
          keys.numberOf(
              keyFields,
              new SamplingRegimes.Regime(
                  SamplingRate.oneIn(interval), 31 * (int) earlier + source.flowSamplers()),
              domain);
      lastMark = keys.shape(lastShape).mark();
    }
    Octets.put16(into.key, 0, lastShape);
    int at = Keys.SHAPE_OCTETS;
    if (lastShape != Keys.EMPTY) {
      for (KeyPart.Reader reader : keyReaders) {
        at = reader.write(data, record, into.key, at);
      }
      for (byte octet : lastMark) {
        into.key[at++] = octet;
      }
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
