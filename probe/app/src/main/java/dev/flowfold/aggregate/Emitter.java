package dev.flowfold.aggregate;

import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import dev.flowfold.select.FlowView;
import dev.flowfold.select.StageCounts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows as records: the key, the interval, the values, the counts of flows, the distinct
 * counts.
 */
final class Emitter {
  private static final int MAX_LINES = 1024;

  /** The records of one shape of key and one set of columns. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Line(
      int shape, long presence, int[] columns, int[] lengths, int valueOctets, Batch batch) {}

  private final List<Line> lines = new ArrayList<>();
  private final Set<Integer> describedDomains = new LinkedHashSet<>();
  private final AggregateOptions options;
  private final Keys keys;
  private final Columns columns;
  private final DistinctSets distinct;
  private final StageCounts counts;
  private final BatchSink sink;
  private @Nullable Line last;
  long exportTimeSeconds;
  long records;

  Emitter(
      AggregateOptions options,
      Keys keys,
      Columns columns,
      DistinctSets distinct,
      StageCounts counts,
      BatchSink sink) {
    this.options = options;
    this.keys = keys;
    this.columns = columns;
    this.distinct = distinct;
    this.counts = counts;
    this.sink = sink;
  }

  /** Writes all of a table's rows, or its largest. */
  void write(Table table) {
    if (options.top() == 0) {
      for (int row = 0; row < table.end(); row = table.next(row)) {
        write(table, row);
      }
    } else {
      writeLargest(table);
    }
    flush();
  }

  void write(Table table, int row) {
    long[] words = table.rows;
    Line line = lineOf((int) (words[row + Table.KEY] >>> 48), words[row + Table.PRESENCE]);
    int keyLength = (int) words[row + Table.KEY_LENGTH] - Keys.SHAPE_OCTETS;
    int at = line.batch.claim(keyLength + line.valueOctets);
    byte[] data = line.batch.data();
    int values = table.valuesOf(row);
    Octets.append(data, at, Long.BYTES - Keys.SHAPE_OCTETS, words[row + Table.KEY]);
    for (int word = row + Table.KEY + 1; word < values; word++) {
      Octets.put64(
          data, at + (word - row - Table.KEY) * Long.BYTES - Keys.SHAPE_OCTETS, words[word]);
    }
    at += keyLength;
    Octets.put64(
        data, at, options.hasIntervals() ? table.startMillis : words[row + Table.FIRST_MILLIS]);
    Octets.put64(
        data,
        at + Long.BYTES,
        options.hasIntervals() ? table.endMillis : words[row + Table.LAST_MILLIS]);
    at += 2 * Long.BYTES;
    for (int i = 0; i < line.columns.length; i++) {
      Octets.append(data, at, line.lengths[i], value(line.columns[i], words, values));
      at += line.lengths[i];
    }
    counts
        .passed()
        .add(words[row + Table.FLOWS], words[row + Table.PACKETS], words[row + Table.OCTETS]);
    records++;
  }

  /** Writes a record with no key and no traffic. */
  void writeEmpty(long startMillis, long endMillis) {
    long presence = 0;
    for (int column = 0; column < columns.size(); column++) {
      presence |= columns.get(column).isCount() ? 1L << column : 0;
    }
    Line line = lineOf(Keys.EMPTY, presence);
    int at = line.batch.claim(line.valueOctets);
    Arrays.fill(line.batch.data(), at, at + line.valueOctets, (byte) 0);
    Octets.put64(line.batch.data(), at, startMillis);
    Octets.put64(line.batch.data(), at + Long.BYTES, endMillis);
    records++;
  }

  void flush() {
    lines.forEach(this::flush);
  }

  /** Has the method said again, before each domain's next record. */
  void describeAgain() {
    describedDomains.clear();
  }

  private void writeLargest(Table table) {
    long[] words = table.rows;
    int[][] counters =
        FlowView.OCTET_COUNTERS.stream()
            .map(group -> columns.sumsNamed(List.of(group.split(" "))))
            .toArray(int[][]::new);
    Comparator<Integer> smallestFirst =
        Comparator.<Integer>comparingLong(row -> octetsOf(table, row, counters))
            .thenComparingLong(row -> words[row + Table.FLOWS])
            .thenComparing(Comparator.reverseOrder());
    TreeSet<Integer> largest = new TreeSet<>(smallestFirst);
    for (int row = 0; row < table.end(); row = table.next(row)) {
      largest.add(row);
      if (largest.size() > options.top()) {
        int dropped = requireNonNull(largest.pollFirst());
        counts
            .dropped()
            .add(
                words[dropped + Table.FLOWS],
                words[dropped + Table.PACKETS],
                words[dropped + Table.OCTETS]);
        for (int column = 0; column < options.distinct().size(); column++) {
          value(column, words, table.valuesOf(dropped));
        }
      }
    }
    largest.descendingSet().forEach(row -> write(table, row));
  }

  /** Rows are ranked as they are printed: with sampled flows weighted, which the books are not. */
  private long octetsOf(Table table, int row, int[][] counters) {
    long octets = 0;
    for (int group = 0; group < counters.length && octets == 0; group++) {
      for (int column : counters[group]) {
        octets += table.rows[table.valuesOf(row) + columns.offset(column)];
      }
    }
    return Math.max(octets, table.rows[row + Table.OCTETS]);
  }

  private long value(int column, long[] words, int values) {
    int at = values + columns.offset(column);
    return switch (columns.kind(column)) {
      case MEAN -> Math.round(Double.longBitsToDouble(words[at]) / (double) words[at + 1]);
      case DISTINCT -> distinct.take(words, at);
      default -> words[at];
    };
  }

  /** Records that are ranked keep their order; others are gathered by template. */
  private Line lineOf(int shape, long presence) {
    Line line = last;
    if (line == null || line.shape != shape || line.presence != presence) {
      if (options.top() > 0) {
        flush();
      }
      line = find(shape, presence);
      last = line;
    }
    if (line.batch.isFull()) {
      flush(line);
    }
    return line;
  }

  private Line find(int shape, long presence) {
    for (int i = 0; i < lines.size(); i++) {
      if (lines.get(i).shape == shape && lines.get(i).presence == presence) {
        return lines.get(i);
      }
    }
    if (lines.size() == MAX_LINES) {
      flush();
      lines.clear();
    }
    int[] numbers =
        IntStream.range(0, columns.size())
            .filter(
                column ->
                    (presence >> column & 1) != 0 || columns.kind(column) == Column.Kind.DISTINCT)
            .boxed()
            .sorted(Comparator.comparingInt(this::place))
            .mapToInt(Integer::intValue)
            .toArray();
    List<Field> values =
        new ArrayList<>(Template.of("flowStartMilliseconds", "flowEndMilliseconds").fields());
    Arrays.stream(numbers).forEach(column -> values.add(Field.of(columns.get(column).element())));
    Template template =
        new Template(
            0, Stream.concat(keys.shape(shape).fields().stream(), values.stream()).toList());
    Line line =
        new Line(
            shape,
            presence,
            numbers,
            values.stream().skip(2).mapToInt(Field::length).toArray(),
            new Template(0, values).minimumLength(),
            new Batch(Series.of(Origin.METER, keys.shape(shape).domain(), template)));
    lines.add(line);
    return line;
  }

  private int place(int column) {
    return columns.kind(column) == Column.Kind.DISTINCT
        ? 2
        : Reduction.FLOW_COUNTS.contains(columns.get(column)) ? 1 : 0;
  }

  private void flush(Line line) {
    if (line.batch.isEmpty()) {
      return;
    }
    int domain = line.batch.series().domain();
    if (options.describes() && describedDomains.add(domain)) {
      sink.accept(
          new RecordBuilder()
              .scope("observationDomainId", domain)
              .add("valueDistributionMethod", options.distribution().code)
              .batch(domain, exportTimeSeconds));
    }
    line.batch.exportTimeSeconds(exportTimeSeconds);
    sink.accept(line.batch);
    line.batch.clear();
  }
}
