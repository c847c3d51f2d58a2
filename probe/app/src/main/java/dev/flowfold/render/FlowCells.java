package dev.flowfold.render;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Condenses the usual fields of a record into a few columns that read at a glance. */
final class FlowCells {
  private static final Map<String, String> PROTOCOLS =
      Map.of(
          "1", "ICMP", "2", "IGMP", "4", "IPIP", "6", "TCP", "17", "UDP", "41", "IPv6", "47", "GRE",
          "50", "ESP", "58", "ICMPv6", "132", "SCTP");
  private static final Map<String, String> END_REASONS =
      Map.of("1", "idle", "2", "active", "3", "closed", "4", "forced", "5", "evicted");
  private static final String TCP_FLAGS = "FSRPAUEC";
  private static final List<String> TIME_UNITS =
      List.of("Milliseconds", "Seconds", "Microseconds", "Nanoseconds");

  private final Map<String, String> fields;
  private final Map<String, String> cells = new LinkedHashMap<>();

  private FlowCells(Map<String, String> fields) {
    this.fields = fields;
  }

  /** Headings and cells for a record's names and values, of which it takes over the map. */
  static Map<String, String> of(Map<String, String> fields) {
    FlowCells row = new FlowCells(fields);
    row.times();
    boolean hasPorts = row.protocol();
    row.endpoint("source", hasPorts);
    row.endpoint("destination", hasPorts);
    if (fields.containsKey("originalFlowsPresent")) {
      row.otherKeys();
    }
    row.move("ipClassOfService", "tos", UnaryOperator.identity());
    row.move("tcpControlBits", "flags", FlowCells::flags);
    row.move("packetDeltaCount", "packets", UnaryOperator.identity());
    row.move("octetDeltaCount", "octets", UnaryOperator.identity());
    row.move("reverseTcpControlBits", "rev flags", FlowCells::flags);
    row.move("reversePacketDeltaCount", "rev packets", UnaryOperator.identity());
    row.move("reverseOctetDeltaCount", "rev octets", UnaryOperator.identity());
    row.move("flowEndReason", "end", reason -> END_REASONS.getOrDefault(reason, reason));
    row.move("ipTotalLength", "length", UnaryOperator.identity());
    row.move("deltaFlowCount", "flows", UnaryOperator.identity());
    row.move("originalFlowsPresent", "present", UnaryOperator.identity());
    row.move("originalFlowsInitiated", "begun", UnaryOperator.identity());
    row.move("originalFlowsCompleted", "ended", UnaryOperator.identity());
    row.move("vlanId", "vlan", UnaryOperator.identity());
    row.cells.putAll(fields);
    return row.cells;
  }

  private void times() {
    for (String unit : TIME_UNITS) {
      move("observationTime" + unit, "time (UTC)", time -> time.replace('T', ' '));
      String start = fields.get("flowStart" + unit);
      String end = fields.get("flowEnd" + unit);
      if (isTime(start) && isTime(end) && !cells.containsKey("seconds")) {
        move("flowStart" + unit, "start (UTC)", time -> time.replace('T', ' '));
        Duration length = Duration.between(LocalDateTime.parse(start), LocalDateTime.parse(end));
        BigDecimal seconds =
            BigDecimal.valueOf(length.toSeconds()).add(BigDecimal.valueOf(length.toNanosPart(), 9));
        int digits = Math.max(0, requireNonNull(end).length() - "1970-01-01T00:00:00.".length());
        move(
            "flowEnd" + unit,
            "seconds",
            time -> seconds.setScale(digits, RoundingMode.DOWN).toPlainString());
      }
    }
  }

  /** Returns whether the protocol is one that has ports. */
  private boolean protocol() {
    String number = fields.remove("protocolIdentifier");
    if (number == null) {
      return true;
    }
    String name = PROTOCOLS.getOrDefault(number, number);
    String element = "icmpTypeCodeIPv" + (name.equals("ICMP") ? 4 : 6);
    String typeCode = fields.getOrDefault(element, "");
    if (name.startsWith("ICMP") && isSmallNumber(typeCode)) {
      fields.remove(element);
      name += " " + (Integer.parseInt(typeCode) >> 8) + "/" + (Integer.parseInt(typeCode) & 0xFF);
    }
    cells.put("protocol", name);
    return Set.of("TCP", "UDP", "SCTP").contains(name);
  }

  private void endpoint(String side, boolean hasPorts) {
    String ipv4 = fields.get(side + "IPv4Address");
    String ipv6 = fields.get(side + "IPv6Address");
    if ((ipv4 == null) == (ipv6 == null)) {
      return;
    }
    String address =
        requireNonNull(fields.remove(side + (ipv4 != null ? "IPv4Address" : "IPv6Address")));
    if (fields.containsKey("originalFlowsPresent")
        && fields.containsKey(side + (ipv4 != null ? "IPv4" : "IPv6") + "PrefixLength")) {
      cells.put(
          side,
          address + "/" + fields.remove(side + (ipv4 != null ? "IPv4" : "IPv6") + "PrefixLength"));
      return;
    }
    String port = fields.remove(side + "TransportPort");
    if (port != null && (hasPorts || !port.equals("0"))) {
      address = (ipv4 != null ? address : "[" + address + "]") + ":" + port;
    }
    cells.put(side, address);
  }

  /** In an aggregate, whatever else is no count comes before the counts. */
  private void otherKeys() {
    for (String name : List.copyOf(fields.keySet())) {
      if (!name.matches("(?i).*(Count|ControlBits|ClassOfService|originalFlows).*")) {
        move(name, name, UnaryOperator.identity());
      }
    }
  }

  private void move(String name, String heading, UnaryOperator<String> shown) {
    if (fields.containsKey(name) && !cells.containsKey(heading)) {
      cells.put(heading, shown.apply(fields.remove(name)));
    }
  }

  static String flags(String number) {
    if (!isSmallNumber(number) || Integer.parseInt(number) > 0xFF) {
      return number;
    }
    StringBuilder letters = new StringBuilder();
    for (int bit = 0; bit < TCP_FLAGS.length(); bit++) {
      letters.append(
          (Integer.parseInt(number) >> bit & 1) == 1 ? TCP_FLAGS.substring(bit, bit + 1) : "");
    }
    return letters.isEmpty() ? "-" : letters.toString();
  }

  private static boolean isTime(@Nullable String text) {
    return text != null && text.indexOf('T') > 0;
  }

  private static boolean isSmallNumber(String text) {
    return !text.isEmpty() && text.length() <= 5 && text.chars().allMatch(Character::isDigit);
  }
}
