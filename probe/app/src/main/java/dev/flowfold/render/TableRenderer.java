package dev.flowfold.render;

import dev.flowfold.ipfix.Batch;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A table for people. Rows are gathered a page at a time to size the columns; a record of another
 * sort, or a page that needs wider columns, gets a new heading.
 */
final class TableRenderer implements Renderer {
  private static final int PAGE_ROWS = 2000;
  private static final int PAGE_CHARACTERS = 1 << 20;

  private final RecordText records = new RecordText();
  private final List<Map<String, String>> page = new ArrayList<>();
  private final Text text = new Text();
  private final OutputStream out;
  private Set<String> headings = Set.of();
  private List<String> printedHeadings = List.of();
  private int[] widths = new int[0];
  private int characters;

  TableRenderer(OutputStream out) {
    this.out = out;
  }

  @Override
  public void accept(Batch batch) {
    for (int at = 0; at < batch.length(); at = batch.next(at)) {
      Map<String, String> row =
          records.of(batch.template(), batch.data(), at, batch.series().namedTemplates());
      add(batch.template().isOptions() ? row : FlowCells.of(row));
    }
  }

  @Override
  public void flush() {
    if (page.isEmpty()) {
      return;
    }
    List<String> columns = List.copyOf(headings);
    List<List<String>> rows = new ArrayList<>(List.of(columns));
    for (Map<String, String> row : page) {
      rows.add(columns.stream().map(heading -> row.getOrDefault(heading, "")).toList());
    }
    if (!columns.equals(printedHeadings)) {
      widths = new int[columns.size()];
    }
    boolean newHeading = Grid.widen(rows, widths);
    text.add(newHeading && !printedHeadings.isEmpty() ? "\n" : "");
    Grid.print(rows, widths, newHeading, "", text);
    printedHeadings = columns;
    page.clear();
    characters = 0;
    text.drainTo(out);
  }

  /** Rows share a heading if they differ by one column at most, as tagged and untagged flows do. */
  private void add(Map<String, String> row) {
    boolean grows = row.size() == headings.size() + 1 && row.keySet().containsAll(headings);
    boolean fits = row.size() >= headings.size() - 1 && headings.containsAll(row.keySet());
    if (!fits) {
      if (!grows) {
        flush();
      }
      headings = row.keySet();
    }
    page.add(row);
    for (String cell : row.values()) {
      characters += cell.length() + 1;
    }
    if (page.size() >= PAGE_ROWS || characters >= PAGE_CHARACTERS) {
      flush();
    }
  }
}
