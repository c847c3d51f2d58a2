package dev.flowfold.aggregate;

import dev.flowfold.ipfix.Element;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A value of aggregated records, and how two of them combine (RFC 7015 section 5.4). */
record Column(Element element, Kind kind) {
  enum Kind {
    /** A counter, shared out among intervals by the method. */
    SUM,
    /** The flows, shared out likewise, but rounded so that a lone one goes to its middle. */
    FLOWS,
    /** Counted in every interval that a flow spans; in its first; in its last. */
    PRESENT,
    INITIATED,
    COMPLETED,
    OR,
    LEAST,
    GREATEST,
    /** Weighted by packets. */
    MEAN,
    DISTINCT
  }

  /** Null for an element whose values cannot be combined, and which is therefore dropped. */
  static @Nullable Column of(Element element) {
    String name = element.name().toLowerCase(Locale.ROOT).replaceFirst("^reverse", "");
    if (!element.type().isUnsigned()
        || element.type().fullLength() > Long.BYTES
        || name.matches(
            "distinct.*|originalflows.*|deltaflowcount|flowkeyindicator|.*labelexp|datalinkframetype|anonym.*|mib.*")) {
      return null;
    }
    Kind kind =
        name.matches("minimum.*|pathdelaymin.*")
            ? Kind.LEAST
            : name.matches("maximum.*|pathdelaymax.*")
                ? Kind.GREATEST
                : name.matches("pathdelaymean.*|rfc3550jitter.*")
                    ? Kind.MEAN
                    : switch (element.semantics()) {
                      case DELTA_COUNTER, TOTAL_COUNTER -> Kind.SUM;
                      case FLAGS -> Kind.OR;
                      case DEFAULT -> null;
                    };
    return kind == null ? null : new Column(element, kind);
  }

  /**
   * A mean has its sum and its weight; a distinct count its first value, and the number of its set.
   */
  int words() {
    return kind == Kind.MEAN || kind == Kind.DISTINCT ? 2 : 1;
  }

  boolean isCount() {
    return kind.compareTo(Kind.COMPLETED) <= 0;
  }
}
