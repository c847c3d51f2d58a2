package dev.flowfold.render;

import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;

/** Rows of cells, printed in columns as wide as they need to be. Numbers go to the right. */
public final class Grid {
  /** A longer cell pushes its own row along, and leaves the others be. */
  private static final int WIDEST_COLUMN = 60;

  private Grid() {}

  /** Prints rows that are safe for a terminal, of which the first is the heading. */
  public static void print(List<List<String>> rows, OutputStream out) {
    Text text = new Text();
    print(rows, "", text);
    text.drainTo(out);
  }

  static void print(List<List<String>> rows, String indent, Text out) {
    int[] widths = new int[rows.get(0).size()];
    widen(rows, widths);
    print(rows, widths, true, indent, out);
  }

  /** Makes the columns wide enough for these rows too; returns whether any had to grow. */
  static boolean widen(List<List<String>> rows, int[] widths) {
    int[] before = widths.clone();
    for (List<String> row : rows) {
      for (int column = 0; column < widths.length; column++) {
        widths[column] =
            Math.max(widths[column], Math.min(WIDEST_COLUMN, row.get(column).length()));
      }
    }
    return !Arrays.equals(before, widths);
  }

  /** Prints the rows, of which the first is the heading. */
  static void print(
      List<List<String>> rows, int[] widths, boolean withHeading, String indent, Text out) {
    boolean[] left = new boolean[widths.length];
    for (List<String> row : rows.subList(1, rows.size())) {
      for (int column = 0; column < widths.length; column++) {
        left[column] |= !isNumber(row.get(column));
      }
    }
    for (List<String> row : rows.subList(withHeading ? 0 : 1, rows.size())) {
      StringBuilder line = new StringBuilder(indent);
      for (int column = 0; column < widths.length; column++) {
        String cell = row.get(column);
        String gap = " ".repeat(Math.max(0, widths[column] - cell.length()));
        line.append(left[column] ? cell + gap : gap + cell).append("  ");
      }
      out.add(line.toString().stripTrailing()).add('\n');
    }
  }

  private static boolean isNumber(String cell) {
    int points = 0;
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      points += c == '.' ? 1 : 0;
      if (points > 1 || "0123456789.,%-".indexOf(c) < 0) {
        return false;
      }
    }
    return true;
  }
}
