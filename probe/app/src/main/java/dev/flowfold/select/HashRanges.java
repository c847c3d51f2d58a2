package dev.flowfold.select;

import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.notation.Quantity;
import dev.flowfold.notation.Spec;
import java.util.Locale;

/** A hash function, and the ranges of its values that are selected. */
final class HashRanges {
  private static final String EXAMPLE = "1/16, or hash:range=0-999+5000-5999";
  private static final int MOST_RANGES = 32;

  final HashFunction function;
  private final int seed;

  /** The least and the greatest of each range, in ascending order. */
  private final long[] bounds;

  HashRanges(Spec spec) {
    String name = spec.setting("function");
    function =
        switch (name == null ? "bob" : name.toLowerCase(Locale.ROOT)) {
          case "bob" -> HashFunction.BOB;
          case "ipsx" -> HashFunction.IPSX;
          case "crc", "crc32" -> HashFunction.CRC;
          default ->
              throw new IllegalArgumentException(
                  "there is no hash function '" + name + "'; use bob, ipsx or crc");
        };
    seed = function == HashFunction.IPSX ? 0 : (int) spec.count("seed", 0, 0, 0xFFFF_FFFFL);
    String ranges = spec.setting("range");
    if (ranges == null) {
      double values = (function.greatest + 1) * Quantity.fraction(spec.argument(EXAMPLE));
      bounds = new long[] {0, Math.max(1, Math.round(values)) - 1};
    } else {
      bounds = bounds(ranges, spec);
    }
  }

  HashFunction.Seeded start() {
    return function.seeded(seed);
  }

  boolean contains(long hash) {
    for (int i = 0; i < bounds.length; i += 2) {
      if (hash <= bounds[i + 1]) {
        return hash >= bounds[i];
      }
    }
    return false;
  }

  double fraction() {
    double values = 0;
    for (int i = 0; i < bounds.length; i += 2) {
      values += (double) (bounds[i + 1] - bounds[i] + 1);
    }
    return values / (double) (function.greatest + 1);
  }

  /** A seed of the user's own is kept private, as RFC 5475 section 6.2.4.1 advises. */
  void describe(RecordBuilder record) {
    if (seed == 0 && function != HashFunction.IPSX) {
      record.add("hashInitialiserValue", seed);
    }
    record.add("hashOutputRangeMin", 0).add("hashOutputRangeMax", function.greatest);
    for (int i = 0; i < bounds.length; i += 2) {
      record.add("hashSelectedRangeMin", bounds[i]).add("hashSelectedRangeMax", bounds[i + 1]);
    }
  }

  private long[] bounds(String text, Spec spec) {
    String[] ranges = text.split("\\+", -1);
    if (ranges.length > MOST_RANGES) {
      throw new IllegalArgumentException(
          "a hash has more than " + MOST_RANGES + " ranges; join some");
    }
    long[] found = new long[2 * ranges.length];
    for (int i = 0; i < ranges.length; i++) {
      String[] ends = ranges[i].split("-", -1);
      if (ends.length != 2) {
        throw spec.miswritten(EXAMPLE);
      }
      found[2 * i] = Quantity.count(ends[0], i == 0 ? 0 : found[2 * i - 1] + 1, function.greatest);
      found[2 * i + 1] = Quantity.count(ends[1], found[2 * i], function.greatest);
    }
    return found;
  }
}
