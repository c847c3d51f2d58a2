package dev.flowfold.transport;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A source or destination, as the user wrote it. */
public sealed interface Endpoint {
  /** A path, or {@code -} for a standard stream. */
  record File(String path) implements Endpoint {
    @Override
    public String toString() {
      return path;
    }
  }

  record Network(Scheme scheme, String host, int port) implements Endpoint {
    @Override
    public String toString() {
      return scheme + "://" + (host.indexOf(':') < 0 ? host : "[" + host + "]") + ":" + port;
    }
  }

  /** A Kafka topic, and some of the brokers that lead to it as {@code HOST:PORT,HOST:PORT}. */
  record Topic(String servers, String name) implements Endpoint {
    private static final String SCHEME = "kafka://";
    private static final String SERVER = "(\\[[^\\]]+]|[^\\[\\]:/@,\\s]+)(:\\d{1,5})?";

    private static Topic parse(String text) {
      String[] parts = text.substring(SCHEME.length()).split("/", -1);
      List<String> servers = List.of(parts[0].split(",", -1));
      if (parts.length != 2
          || !parts[1].matches("(?!\\.\\.?$)[\\w.-]{1,249}")
          || !servers.stream().allMatch(server -> server.matches(SERVER))) {
        // The text is not repeated, since someone may have put a password in it.
        throw new IllegalArgumentException(
            "that is not how a topic is written; write kafka://HOST:PORT/TOPIC, with credentials in"
                + " --kafka-config");
      }
      return new Topic(
          servers.stream()
              .map(server -> server.matches(".*:\\d+") ? server : server + ":9092")
              .collect(Collectors.joining(",")),
          parts[1]);
    }

    @Override
    public String toString() {
      return SCHEME + servers + "/" + name;
    }
  }

  enum Scheme {
    UDP,
    TCP,
    TLS,
    SCTP;

    /** IANA's ports for IPFIX. */
    int defaultPort() {
      return this == TLS ? 4740 : 4739;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * Reads a path or {@code SCHEME://HOST[:PORT]}.
   *
   * @throws IllegalArgumentException if it is neither
   */
  static Endpoint parse(String text) {
    int mark = text.indexOf("://");
    if (mark < 0) {
      if (text.isEmpty()) {
        throw new IllegalArgumentException("an empty path names no file");
      }
      if (text.matches(
          "(\\[[^/]+]|[\\d.]{7,}|localhost|[\\w-]+(\\.[\\w-]+)*\\.[A-Za-z]+):\\d{1,5}")) {
        throw new IllegalArgumentException(
            "'"
                + text
                + "' looks like an address; write udp://"
                + text
                + " or tcp://"
                + text
                + ", or ./"
                + text
                + " for a file");
      }
      return new File(text);
    }
    if (text.toLowerCase(Locale.ROOT).startsWith(Topic.SCHEME)) {
      return Topic.parse(text);
    }
    Scheme scheme =
        Arrays.stream(Scheme.values())
            .filter(each -> each.name().equalsIgnoreCase(text.substring(0, mark)))
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "'"
                            + text
                            + "' is not an address that flowfold knows; use udp://, tcp://, tls://,"
                            + " sctp://, kafka:// or a path"));
    Matcher parts =
        Pattern.compile("(?:\\[([^\\]]+)]|([^\\[\\]:/\\s]+))(?::(\\d{1,5}))?/?")
            .matcher(text.substring(mark + 3));
    int port =
        parts.matches() && parts.group(3) != null
            ? Integer.parseInt(parts.group(3))
            : scheme.defaultPort();
    if (!parts.matches() || port > 0xFFFF) {
      throw new IllegalArgumentException(
          "'"
              + text
              + "' is not HOST[:PORT]; write it as "
              + scheme
              + "://192.0.2.1:4739 or "
              + scheme
              + "://[2001:db8::1]:4739");
    }
    return new Network(scheme, parts.group(1) != null ? parts.group(1) : parts.group(2), port);
  }
}
