package dev.flowfold.aggregate;

import dev.flowfold.ipfix.Octets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;

/** Prefixes, cut into ranges that do not overlap, in each of which the longest prefix counts. */
final class PrefixRanges extends AddressTable {
  /** An address; IPv4 is mapped into IPv6. */
  record Address(long high, long low) implements Comparable<Address> {
    private static final long MAPPED = 0xFFFFL << 32;

    static Address of(byte[] octets) {
      return new Address(highOf(octets, 0, octets.length), lowOf(octets, 0, octets.length));
    }

    static long highOf(byte[] data, int from, int length) {
      return length == Integer.BYTES ? 0 : Octets.i64(data, from);
    }

    static long lowOf(byte[] data, int from, int length) {
      return length == Integer.BYTES
          ? MAPPED | Octets.unsigned(data, from, length)
          : Octets.i64(data, from + Long.BYTES);
    }

    int compareTo(long otherHigh, long otherLow) {
      return high != otherHigh
          ? Long.compareUnsigned(high, otherHigh)
          : Long.compareUnsigned(low, otherLow);
    }

    @Override
    public int compareTo(Address other) {
      return compareTo(other.high, other.low);
    }
  }

  record Range(Address first, Address last, Entry entry) {}

  private final List<Address> starts = new ArrayList<>(List.of(new Address(0, 0)));
  private final List<Entry> entries = new ArrayList<>(List.of(Entry.UNKNOWN));
  private final String name;
  private final boolean hasNumbers;

  private final String labelFault;

  /**
   * Of two ranges that are the same, the earlier counts. A fault of the labels, if not empty,
   * matters only if they are used.
   */
  PrefixRanges(String name, List<Range> ranges, String labelFault) {
    this.name = name;
    this.labelFault = labelFault;
    this.hasNumbers = ranges.stream().anyMatch(range -> range.entry.asNumber != 0);
    Collections.reverse(ranges);
    ranges.sort(
        Comparator.comparing(Range::first).thenComparing(Range::last, Comparator.reverseOrder()));
    Deque<Range> around = new ArrayDeque<>();
    for (Range range : ranges) {
      leave(around, range.first);
      around.push(range);
      begin(range.first, range.entry);
    }
    leave(around, new Address(-1, -1));
  }

  @Override
  Entry find(byte[] data, int from, int length) {
    long high = Address.highOf(data, from, length);
    long low = Address.lowOf(data, from, length);
    int found = 0;
    for (int after = starts.size(); after - found > 1; ) {
      int middle = (found + after) >>> 1;
      if (starts.get(middle).compareTo(high, low) <= 0) {
        found = middle;
      } else {
        after = middle;
      }
    }
    return entries.get(found);
  }

  @Override
  void check(boolean labels) {
    if (labels && !labelFault.isEmpty()) {
      throw new IllegalArgumentException(labelFault);
    }
    if (!labels && !hasNumbers) {
      throw new IllegalArgumentException(
          name
              + " has no AS numbers; add a column of them, or use sourceLabel or destinationLabel");
    }
  }

  /** Ends the open ranges that lie before an address. */
  private void leave(Deque<Range> around, Address address) {
    while (!around.isEmpty() && around.getFirst().last.compareTo(address) < 0) {
      Address last = around.pop().last;
      while (!around.isEmpty() && around.getFirst().last.compareTo(last) <= 0) {
        around.pop();
      }
      begin(
          new Address(last.low == -1 ? last.high + 1 : last.high, last.low + 1),
          around.isEmpty() ? Entry.UNKNOWN : around.getFirst().entry);
    }
  }

  /** Of starts that are the same, a search finds the last. */
  private void begin(Address start, Entry entry) {
    starts.add(start);
    entries.add(entry);
  }
}
