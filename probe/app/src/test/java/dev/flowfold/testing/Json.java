package dev.flowfold.testing;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads JSON with another implementation than the product's writer. */
public final class Json {
  private Json() {}

  public static List<Map<String, Object>> lines(String text) {
    return text.lines().map(Json::object).toList();
  }

  @SuppressWarnings("unchecked")
  public static Map<String, Object> object(String text) {
    try (JsonParser parser =
        new JsonFactory()
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
            .createParser(text)) {
      parser.nextToken();
      return (Map<String, Object>) value(parser);
    } catch (IOException e) {
      throw new UncheckedIOException(text, e);
    }
  }

  /** The number at a path such as {@code destinations.0.records}. */
  public static long number(String text, String path) {
    Object at = object(text);
    for (String step : path.split("\\.")) {
      at =
          at instanceof List<?> list
              ? list.get(Integer.parseInt(step))
              : ((Map<?, ?>) at).get(step);
    }
    return ((Number) at).longValue();
  }

  public static long number(Path file, String path) throws IOException {
    return number(Files.readString(file), path);
  }

  public static long sum(List<Map<String, Object>> records, String name) {
    return records.stream()
        .mapToLong(record -> ((Number) record.getOrDefault(name, 0L)).longValue())
        .sum();
  }

  private static Object value(JsonParser parser) throws IOException {
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      Map<String, Object> members = new LinkedHashMap<>();
      while (parser.nextToken() != JsonToken.END_OBJECT) {
        String name = parser.currentName();
        parser.nextToken();
        members.put(name, value(parser));
      }
      return members;
    }
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      List<Object> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(value(parser));
      }
      return items;
    }
    if (!parser.currentToken().isNumeric()) {
      return parser.getText();
    }
    Number number = parser.getNumberValue();
    return number instanceof Integer small ? (Object) small.longValue() : number;
  }
}
