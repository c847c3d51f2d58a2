package dev.flowfold.cli;

import dev.flowfold.notation.TextFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a file of {@code name = value} lines, as people and their editors really save one. */
final class ConfigFile {

  /** A name, perhaps with its dashes; then an equals sign, a colon or a space; then the rest. */
  private static final Pattern SETTING =
      Pattern.compile(
          "-{0,2}([A-Za-z][\\w-]*(?:"
              + " [\\w-]+)*(?=\\s*=)|[A-Za-z][\\w-]*)\\s*(?:[=:]|\\s|$)\\s*(.*)");

  private static final Pattern QUOTED =
      Pattern.compile("(?:\"([^\"]*)\"|'([^']*)'|\u201c([^\u201d]*)\u201d)\\s*(?:[#;].*)?");

  /** One line; the value is empty if only a name was written. */
  record Setting(String name, String value, String place) {}

  private ConfigFile() {}

  /**
   * Reads the settings, in order.
   *
   * @throws UsageException if the file cannot be read, or has a line that is no setting
   */
  static List<Setting> read(Path file) {
    List<Setting> settings = new ArrayList<>();
    List<String> lines = lines(file);
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).strip();
      if (line.isEmpty() || line.startsWith("#") || line.startsWith(";")) {
        continue;
      }
      String place = file + ", line " + (i + 1);
      Matcher setting = SETTING.matcher(line);
      if (!setting.matches()) {
        throw new UsageException(place + ": '" + line + "' is not a setting; write name = value");
      }
      String value = unquoted(setting.group(2));
      if (value.indexOf('\ufffd') >= 0) {
        throw new UsageException(place + ": the value is not in UTF-8; save the file as UTF-8");
      }
      settings.add(new Setting(setting.group(1), value, place));
    }
    return settings;
  }

  /** A value as it must be written to be read back. */
  static String quoted(String value) {
    if (unquoted(value).equals(value) && value.strip().equals(value) && !value.isEmpty()) {
      return value;
    }
    return value.contains("\"") ? "'" + value + "'" : '"' + value + '"';
  }

  private static String unquoted(String text) {
    Matcher quoted = QUOTED.matcher(text);
    for (int group = 1; quoted.matches() && group <= quoted.groupCount(); group++) {
      if (quoted.group(group) != null) {
        return quoted.group(group);
      }
    }
    return text.replaceFirst("(^|\\s+)[#;].*", "");
  }

  private static List<String> lines(Path file) {
    try {
      return TextFile.lines(file, 1, "configuration file").toList();
    } catch (IOException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }
}
