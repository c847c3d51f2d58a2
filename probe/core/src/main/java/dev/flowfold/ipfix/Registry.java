package dev.flowfold.ipfix;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** IANA's elements, their RFC 5103 reverse twins, and our own. */
final class Registry {
  private static final String REVERSE = "reverse";
  private static final Map<Integer, Element> BY_ID = new HashMap<>();
  private static final Map<String, Element> BY_NAME = new LinkedHashMap<>();

  static {
    Map<String, DataType> types = new HashMap<>();
    for (DataType type : DataType.values()) {
      types.put(lowerCase(type.name().replace("_", "")), type);
    }
    for (String line : resource().split("\n", -1)) {
      if (!line.isEmpty() && line.charAt(0) != '#') {
        String[] words = line.split(" ", -1);
        DataType type = requireNonNull(types.get(lowerCase(words[2])));
        Semantics semantics = words.length > 3 ? semantics(words[3]) : Semantics.DEFAULT;
        Element element = new Element(0, Integer.parseInt(words[0]), words[1], type, semantics);
        BY_ID.put(element.id(), element);
        BY_NAME.put(lowerCase(element.name()), element);
      }
    }
    for (OwnElement own : OwnElement.values()) {
      BY_NAME.put(lowerCase(own.element().name()), own.element());
    }
  }

  private Registry() {}

  static @Nullable Element find(int enterprise, int id) {
    if (enterprise == OwnElement.ENTERPRISE) {
      OwnElement own = OwnElement.withId(id);
      return own == null ? null : own.element();
    }
    Element forward = BY_ID.get(id);
    if (forward == null || enterprise == 0) {
      return forward;
    }
    return enterprise == Element.REVERSE_ENTERPRISE ? reverse(forward) : null;
  }

  static Element named(String text, List<Element> suggestions) {
    String name = lowerCase(text.strip());
    Element element = BY_NAME.get(name);
    if (element != null) {
      return element;
    }
    Element forward =
        name.startsWith(REVERSE) ? BY_NAME.get(name.substring(REVERSE.length())) : null;
    if (forward != null && forward.enterprise() == 0) {
      return reverse(forward);
    }
    if (name.matches("\\d{1,10}/\\d{1,5}")) {
      long enterprise = Long.parseLong(name.substring(0, name.indexOf('/')));
      int id = Integer.parseInt(name.substring(name.indexOf('/') + 1));
      if (enterprise <= 0xFFFF_FFFFL && id <= Short.MAX_VALUE) {
        return Element.of((int) enterprise, id);
      }
    }
    throw new IllegalArgumentException(
        "no element is named '" + text + "'; did you mean " + nearest(name, suggestions) + "?");
  }

  private static Element reverse(Element forward) {
    String name = forward.name();
    return new Element(
        Element.REVERSE_ENTERPRISE,
        forward.id(),
        REVERSE + Character.toUpperCase(name.charAt(0)) + name.substring(1),
        forward.type(),
        forward.semantics());
  }

  private static Semantics semantics(String name) {
    return switch (name) {
      case "deltaCounter" -> Semantics.DELTA_COUNTER;
      case "totalCounter" -> Semantics.TOTAL_COUNTER;
      default -> Semantics.FLAGS;
    };
  }

  private static String nearest(String name, List<Element> suggestions) {
    List<Element> candidates = new ArrayList<>(suggestions);
    if (candidates.isEmpty()) {
      BY_NAME
          .values()
          .forEach(each -> candidates.add(name.startsWith("rev") ? reverse(each) : each));
    }
    return Spelling.nearest(name, candidates.stream().map(Element::name).toList());
  }

  private static String lowerCase(String text) {
    return text.toLowerCase(Locale.ROOT);
  }

  private static String resource() {
    try (InputStream in = Registry.class.getResourceAsStream("iana-elements.txt")) {
      return new String(requireNonNull(in).readAllBytes(), US_ASCII);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
