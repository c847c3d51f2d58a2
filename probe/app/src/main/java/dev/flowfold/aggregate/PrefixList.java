package dev.flowfold.aggregate;

import dev.flowfold.notation.Prefix;
import dev.flowfold.notation.TextFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads a list of prefixes as people and spreadsheets save one. A row has a prefix, or an address
 * and a length, or a first and a last address; and an AS number, a label or both, which a heading
 * may name.
 */
final class PrefixList {
  private static final int MAX_MEBIBYTES =
      (int) Math.min(256, (Runtime.getRuntime().maxMemory() / 8) >> 20);
  private static final long MAX_ROWS = Runtime.getRuntime().maxMemory() / 400;
  private static final int MAX_LINE = 4096;
  private static final int MAX_LINES_BEFORE = 20;
  private static final Pattern AS_NUMBER =
      Pattern.compile("(?i)(?:ASN? ?)?(\\d{1,10})(?:\\.(\\d{1,5}))?(?:_[\\d_]+)?");
  private static final Pattern NUMBER_HEADING =
      Pattern.compile("(origin|bgp)?(as|asn|asnumber|asnum|asno|autonomoussystem(number)?)|origin");
  private static final Pattern LABEL_HEADING =
      Pattern.compile("label|name|site|customer|tag|description|asname|.*organi[sz]ation");
  private static final Pattern LENGTH_HEADING =
      Pattern.compile("(prefix)?len(gth)?|(net|subnet)?mask|bits");

  private final List<PrefixRanges.Range> ranges = new ArrayList<>();
  private final Map<String, AddressTable.Entry> shared = new HashMap<>();
  private final Path file;
  private int line;
  private int skipped;
  private String labelFault = "";
  private char separator;
  private int numberColumn = -1;
  private int labelColumn = -1;
  private int lengthColumn = -1;

  private PrefixList(Path file) {
    this.file = file;
  }

  static AddressTable read(Path file) throws IOException {
    PrefixList list = new PrefixList(file);
    try {
      TextFile.lines(file, MAX_MEBIBYTES, "list of prefixes").forEachOrdered(list::take);
    } catch (IllegalArgumentException e) {
      throw new IOException(file + ", line " + list.line + ": " + e.getMessage(), e);
    }
    if (list.ranges.isEmpty()) {
      throw new IOException(
          file
              + " has no prefixes; give a CSV with rows such as 192.0.2.0/24,64496,office, or an"
              + " MMDB file");
    }
    return new PrefixRanges(file.toString(), list.ranges, list.labelFault);
  }

  /** Such as 64496, AS64496 or 1.10; -1 for anything else. */
  static long asNumber(String text) {
    Matcher parts = AS_NUMBER.matcher(text);
    if (!parts.matches()) {
      return -1;
    }
    long number = Long.parseLong(parts.group(1));
    // A spreadsheet writes 64496.0 for a whole number.
    number =
        parts.group(2) == null || parts.group(2).matches("0+")
            ? number
            : (number << 16) + Long.parseLong(parts.group(2));
    return number <= 0xFFFF_FFFFL ? number : -1;
  }

  private void take(String raw) {
    line++;
    String text = raw.strip();
    if (text.startsWith("#")
        || text.startsWith("//")
        || text.matches("[\\s,;|\"+-]*|(?i)\"?sep=.\"?")) {
      return;
    }
    if (text.length() > MAX_LINE) {
      throw new IllegalArgumentException(
          "it is over " + MAX_LINE + " characters long; write one prefix on each line");
    }
    if (ranges.size() >= MAX_ROWS) {
      throw new IllegalArgumentException(
          "the heap has no room for more prefixes; raise it with FLOWFOLD_JAVA_OPTS=-Xmx1g, or give"
              + " an MMDB file");
    }
    List<String> cells = cells(raw, ranges.isEmpty() ? separatorOf(text) : separator);
    for (int column = 0; column < cells.size(); column++) {
      if (Prefix.parseOrNull(cells.get(column)) != null) {
        separator = ranges.isEmpty() ? separatorOf(text) : separator;
        row(cells, column);
        return;
      }
    }
    // A heading may come again where two lists were joined.
    boolean looksLikeData =
        cells.stream()
            .anyMatch(
                cell -> cell.matches("(\\d+\\.){3}.*|[\\p{XDigit}.:]+[.:][\\p{XDigit}.:]*/.*"));
    if (looksLikeData || !(heading(cells) || (ranges.isEmpty() && ++skipped <= MAX_LINES_BEFORE))) {
      throw new IllegalArgumentException(
          "'"
              + (text.length() > 80 ? text.substring(0, 80) + "..." : text)
              + "' has no prefix; write 192.0.2.0/24 or 2001:db8::/32");
    }
  }

  private boolean heading(List<String> cells) {
    List<String> names =
        cells.stream().map(cell -> cell.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "")).toList();
    int[] found =
        Stream.of(NUMBER_HEADING, LABEL_HEADING, LENGTH_HEADING)
            .mapToInt(
                pattern ->
                    IntStream.range(0, names.size())
                        .filter(i -> pattern.matcher(names.get(i)).matches())
                        .findFirst()
                        .orElse(-1))
            .toArray();
    if (cells.size() < 2 || (found[0] & found[1] & found[2]) < 0) {
      return false;
    }
    numberColumn = found[0];
    labelColumn = found[1];
    lengthColumn = found[2];
    return true;
  }

  private void row(List<String> cells, int column) {
    String address = cells.set(column, "");
    String next = column + 1 < cells.size() ? cells.get(column + 1) : "";
    Prefix first = Prefix.parse(address);
    Prefix last = first;
    if (!address.contains("/")) {
      boolean isLength =
          lengthColumn == column + 1
              || next.startsWith("255.")
              || (numberColumn < 0
                  && next.matches("\\d{1,3}")
                  && column + 2 < cells.size()
                  && asNumber(cells.get(column + 2)) >= 0);
      if (isLength || Prefix.parseOrNull(next) != null) {
        first = isLength ? Prefix.parse(address + "/" + next.replace("/", "")) : first;
        last = isLength ? first : Prefix.parse(next);
        cells.set(column + 1, "");
      }
    }
    PrefixRanges.Range range =
        new PrefixRanges.Range(
            PrefixRanges.Address.of(first.first()),
            PrefixRanges.Address.of(last.last()),
            entry(cells));
    if (range.first().compareTo(range.last()) > 0) {
      throw new IllegalArgumentException(
          "the range ends before it begins; write the lower address first");
    }
    ranges.add(range);
  }

  private AddressTable.Entry entry(List<String> cells) {
    String number =
        numberColumn >= 0
            ? cell(cells, numberColumn)
            : IntStream.range(0, cells.size())
                .filter(i -> i != labelColumn)
                .mapToObj(cells::get)
                .filter(cell -> asNumber(cell) >= 0)
                .findFirst()
                .orElse("");
    // 64.496 may have a thousands separator, or be RFC 5396's asdot.
    if ((!number.isEmpty() && asNumber(number) < 0) || number.matches("\\d{1,3}\\.\\d{3}")) {
      throw new IllegalArgumentException(
          "'" + number + "' is no AS number; write 64496 or AS64496");
    }
    String label =
        labelColumn >= 0
            ? cell(cells, labelColumn)
            : cells.stream()
                .filter(cell -> !cell.isEmpty() && !cell.equals(number))
                .findFirst()
                .orElse(number);
    if (label.indexOf('\ufffd') >= 0 && labelFault.isEmpty()) {
      labelFault =
          file + ", line " + line + ": the label is not in UTF-8; save the file as 'CSV UTF-8'";
    }
    return shared.computeIfAbsent(
        number + " " + label, key -> new AddressTable.Entry(Math.max(0, asNumber(number)), label));
  }

  private static String cell(List<String> cells, int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  /** The first outside quotes of the usual separators; else a space. */
  private static char separatorOf(String text) {
    Matcher found = Pattern.compile("[\t;|,]").matcher(text.replaceAll("\"[^\"]*\"", ""));
    return found.find() ? found.group().charAt(0) : ' ';
  }

  private static List<String> cells(String text, char separator) {
    if (separator == ' ') {
      // The label may have spaces of its own.
      List<String> words = new ArrayList<>(List.of(text.strip().split("\\s+")));
      int label = 1;
      while (label < words.size()
          && (asNumber(words.get(label)) >= 0 || Prefix.parseOrNull(words.get(label)) != null)) {
        label++;
      }
      List<String> cells = new ArrayList<>(words.subList(0, label));
      cells.add(String.join(" ", words.subList(label, words.size())).replaceAll("^\"|\"$", ""));
      return cells;
    }
    List<String> cells = new ArrayList<>();
    StringBuilder cell = new StringBuilder();
    boolean quoted = false;
    for (int i = 0; i <= text.length(); i++) {
      char c = i < text.length() ? text.charAt(i) : separator;
      if (c == '"' && (quoted || cell.toString().isBlank())) {
        boolean doubled = quoted && text.startsWith("\"\"", i);
        cell.append(doubled ? "\"" : "");
        i += doubled ? 1 : 0;
        quoted = doubled || !quoted;
      } else if (c == separator && (!quoted || i == text.length())) {
        cells.add(cell.toString().strip());
        cell.setLength(0);
      } else {
        cell.append(c);
      }
    }
    return cells;
  }
}
