package dev.flowfold.notation;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Spelling;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Elements as people name them: by IANA's names, or by one name for both versions of IP. */
public final class Elements {
  private Elements() {}

  /**
   * The element of that name; or for {@code sourceAddress} and the like, the IPv4 and the IPv6 one.
   */
  public static List<Element> named(String name) {
    Matcher either =
        Pattern.compile("(?i)(source|destination|ipNextHop|bgpNextHop)(?:IP)?Address")
            .matcher(name.strip());
    if (!either.matches()) {
      if (name.strip().matches("(?i)(source|destination)_?ad+r\\w*")) {
        throw new IllegalArgumentException(
            "'"
                + name.strip()
                + "' is no element; did you mean "
                + Spelling.nearest(name.strip(), List.of("sourceAddress", "destinationAddress"))
                + "?");
      }
      return List.of(Element.named(name));
    }
    return List.of(
        Element.named(either.group(1) + "IPv4Address"),
        Element.named(either.group(1) + "IPv6Address"));
  }
}
