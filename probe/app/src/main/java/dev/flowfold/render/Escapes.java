package dev.flowfold.render;

import java.util.HexFormat;

/** Keeps text from the network from acting on a terminal, a parser or a spreadsheet. */
public final class Escapes {
  private Escapes() {}

  /** Writes control, bidirectional and other invisible characters as JSON would. */
  public static String forTerminal(String text) {
    return escape(text, false);
  }

  /** A JSON string, with its quotes. */
  public static String forJson(String text) {
    return '"' + escape(text, true) + '"';
  }

  static String forHtml(String text) {
    return forTerminal(text)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  /** A leading apostrophe keeps a spreadsheet from running the text as a formula. */
  static String forCsv(String text) {
    String safe = escape(text, false);
    String start = safe.stripLeading();
    if (!start.isEmpty() && "=+-@".indexOf(start.charAt(0)) >= 0) {
      safe = "'" + safe;
    }
    boolean quoted = safe.indexOf(',') >= 0 || safe.indexOf('"') >= 0 || safe.indexOf(';') >= 0;
    return quoted ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
  }

  private static String escape(String text, boolean quotes) {
    StringBuilder out = new StringBuilder(text.length());
    for (int i = 0, c; i < text.length(); i += Character.charCount(c)) {
      c = text.codePointAt(i);
      if (isInvisible(c)) {
        for (char half : Character.toChars(c)) {
          out.append("\\u").append(HexFormat.of().toHexDigits(half));
        }
      } else {
        out.append(quotes && (c == '"' || c == '\\') ? "\\" : "").appendCodePoint(c);
      }
    }
    return out.toString();
  }

  private static boolean isInvisible(int c) {
    int type = Character.getType(c);
    return type == Character.CONTROL
        || type == Character.FORMAT
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR;
  }
}
