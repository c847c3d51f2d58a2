package dev.flowfold.render;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.file.Reasons;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.DataType;
import dev.flowfold.ipfix.Template;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * CSV with one header for records of any templates. The columns are known only at the end, so rows
 * wait in a temporary file. A live source cannot wait: there a record with a new field begins a new
 * block, after an empty line and under a longer header.
 */
final class CsvRenderer implements Renderer {
  private static final int BUFFER_OCTETS = 64 * 1024;
  private static final int MEMORY_OCTETS = 4 << 20;

  /** A row waits as its cells in the order of the columns' arrival, each ended by a tab. */
  private static final char CELL_END = '\t';

  private final Map<Template, int[]> fieldOfColumn = new HashMap<>();
  private final Text rows = new Text();
  private final Values values = new Values(rows, Values.Dialect.CSV);
  private final OutputStream out;
  private CsvColumns columns = new CsvColumns();
  private String printedHeader = "";
  private @Nullable FileChannel overflow;
  private int[] starts = new int[0];

  CsvRenderer(OutputStream out) {
    this.out = out;
  }

  @Override
  public void accept(Batch batch) {
    if (columns.size() >= CsvColumns.MAX_COLUMNS) {
      flush();
      columns = new CsvColumns();
      fieldOfColumn.clear();
    }
    Template template = batch.template();
    int[] fields = FieldNames.cached(fieldOfColumn, template, this::place);
    if (starts.length <= template.fieldCount()) {
      starts = new int[template.fieldCount() + 1];
    }
    for (int at = 0; at < batch.length(); at = starts[template.fieldCount()]) {
      row(batch, at, fields);
      if (rows.length() >= MEMORY_OCTETS) {
        rows.drainTo(Channels.newOutputStream(overflow()));
      }
    }
  }

  @Override
  public void flush() {
    ByteArrayOutputStream latest = new ByteArrayOutputStream();
    rows.drainTo(latest);
    try (FileChannel file = overflow) {
      overflow = null;
      InputStream waiting = new ByteArrayInputStream(latest.toByteArray());
      if (file != null) {
        waiting = new SequenceInputStream(Channels.newInputStream(file.position(0)), waiting);
      }
      print(new BufferedReader(new InputStreamReader(waiting, UTF_8)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void row(Batch batch, int offset, int[] fields) {
    Template template = batch.template();
    byte[] data = batch.data();
    starts[0] = offset;
    for (int i = 0; i < template.fieldCount(); i++) {
      starts[i + 1] = template.fieldEnd(data, starts[i], i);
    }
    for (int field : fields) {
      if (field >= 0) {
        int value = template.valueStart(data, starts[field], field);
        DataType type = template.field(field).element().type();
        values.write(type, data, value, starts[field + 1], batch.series().namedTemplates());
      }
      rows.add(CELL_END);
    }
    rows.add('\n');
  }

  private void print(BufferedReader waiting) throws IOException {
    Text text = new Text();
    if (!columns.header().equals(printedHeader)) {
      text.add(printedHeader.isEmpty() ? "" : "\n").add(columns.header()).add('\n');
      printedHeader = columns.header();
    }
    int[] order = columns.printingOrder();
    for (String line = waiting.readLine(); line != null; line = waiting.readLine()) {
      String[] cells = line.split(String.valueOf(CELL_END), -1);
      for (int i = 0; i < order.length; i++) {
        text.add(order[i] < cells.length ? cells[order[i]] : "")
            .add(i + 1 < order.length ? ',' : '\n');
      }
      if (text.length() >= BUFFER_OCTETS) {
        text.drainTo(out);
      }
    }
    text.drainTo(out);
  }

  private int[] place(Template template) {
    int[] columnOfField = columns.add(template);
    int[] fields = new int[columns.size()];
    Arrays.fill(fields, -1);
    for (int field = 0; field < columnOfField.length; field++) {
      if (columnOfField[field] >= 0) {
        fields[columnOfField[field]] = field;
      }
    }
    return fields;
  }

  private FileChannel overflow() {
    try {
      if (overflow == null) {
        overflow =
            FileChannel.open(
                Files.createTempFile("flowfold", ".csv"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
      }
      return overflow;
    } catch (IOException e) {
      throw new UncheckedIOException(Reasons.cannot("write", "a temporary file for the CSV", e));
    }
  }
}
