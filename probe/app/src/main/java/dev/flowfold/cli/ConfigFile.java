package dev.flowfold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.file.Reasons;
import dev.flowfold.ipfix.Octets;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a file of {@code name = value} lines, as people and their editors really save one. */
final class ConfigFile {
  private static final int MAX_OCTETS = 1 << 20;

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
    List<String> lines = text(file).lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      String line =
          lines
              .get(i)
              .replaceAll("[\\u00a0\\u202f]", " ")
              .replaceAll("[\\ufeff\\u200b\\u001a]", "")
              .strip();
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

  private static String text(Path file) {
    byte[] octets;
    try (InputStream in = Files.newInputStream(file)) {
      octets = in.readNBytes(MAX_OCTETS + 1);
    } catch (IOException e) {
      throw new UsageException(
          String.valueOf(Reasons.cannot("read", file.toString(), e).getMessage()));
    }
    if (octets.length > MAX_OCTETS) {
      throw new UsageException(file + " is over 1 MiB; that is no configuration file");
    }
    // UTF-16 shows by its byte-order mark, or without one by the zero beside the first letter.
    int first = octets.length < 2 ? -1 : Octets.u16(octets, 0);
    if (first == 0xFFFE || (first > 0 && (first & 0xFF) == 0)) {
      return new String(octets, StandardCharsets.UTF_16LE);
    }
    return new String(
        octets,
        first == 0xFEFF || (first > 0 && first < 0x100) ? StandardCharsets.UTF_16BE : UTF_8);
  }
}
