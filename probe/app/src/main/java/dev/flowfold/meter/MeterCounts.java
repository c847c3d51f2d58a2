package dev.flowfold.meter;

import dev.flowfold.packet.Verdict;
import dev.flowfold.select.MacroFlow;
import dev.flowfold.select.PacketSelection;
import java.util.List;

/** What the meter has seen and made. The meter's thread writes it. */
public final class MeterCounts {
  private final long[] verdicts = new long[Verdict.values().length];
  final long[] passed = new long[PacketSelection.MOST_SELECTORS + 1];
  final MacroFlow unadmitted = new MacroFlow();
  final MacroFlow discarded = new MacroFlow();
  final MacroFlow handedOn = new MacroFlow();
  long openedFlows;
  long unselectedPackets;
  long tickNanos = 1;
  long packets;
  long octets;
  long ignoredOctets;
  long filteredFrames;
  long tunnelFragments;
  long openFlows;
  long maxFlows;
  long records;
  long evictedFlows;
  long unmatchedFragments;
  long shortDigests;

  public long frames() {
    long total = filteredFrames;
    for (long count : verdicts) {
      total += count;
    }
    return total;
  }

  @SuppressWarnings("EnumOrdinal") // This is counted for every frame.
  public long frames(Verdict verdict) {
    return verdicts[verdict.ordinal()];
  }

  /** The sum of several meters' counts. Another thread may ask, and gets recent values. */
  public static MeterCounts total(List<MeterCounts> meters) {
    MeterCounts total = new MeterCounts();
    for (MeterCounts each : meters) {
      for (int i = 0; i < total.verdicts.length; i++) {
        total.verdicts[i] += each.verdicts[i];
      }
      // Backwards, so that no selector is seen to pass more than it was given.
      for (int i = total.passed.length - 1; i >= 0; i--) {
        total.passed[i] += each.passed[i];
      }
      total.unadmitted.add(each.unadmitted);
      total.discarded.add(each.discarded);
      total.handedOn.add(each.handedOn);
      total.openedFlows += each.openedFlows;
      total.unselectedPackets += each.unselectedPackets;
      total.tickNanos = Math.max(total.tickNanos, each.tickNanos);
      total.packets += each.packets;
      total.octets += each.octets;
      total.ignoredOctets += each.ignoredOctets;
      total.filteredFrames += each.filteredFrames;
      total.tunnelFragments += each.tunnelFragments;
      total.openFlows += each.openFlows;
      total.maxFlows += each.maxFlows;
      total.records += each.records;
      total.evictedFlows += each.evictedFlows;
      total.unmatchedFragments += each.unmatchedFragments;
      total.shortDigests += each.shortDigests;
    }
    return total;
  }

  /** Counts a frame that a filter has kept from the meter. */
  public void filtered() {
    filteredFrames++;
  }

  public long filteredFrames() {
    return filteredFrames;
  }

  /** A tunnel's later fragments, whose inner packet was counted whole with the first. */
  public long tunnelFragments() {
    return tunnelFragments;
  }

  /** The length on the wire of the frames whose IP header was cut off or malformed. */
  public long ignoredOctets() {
    return ignoredOctets;
  }

  /** The packets that the selectors were given, and then those that passed each. */
  public long[] passed() {
    return passed.clone();
  }

  /** The packets that got no flow. */
  public MacroFlow unadmitted() {
    return unadmitted;
  }

  /** The flows that left the cache without a record. */
  public MacroFlow discarded() {
    return discarded;
  }

  /** The flows in the cache, or on their way out of it. */
  public MacroFlow held() {
    MacroFlow held = new MacroFlow();
    held.add(Math.max(openedFlows, records), packets, octets);
    held.subtract(unadmitted);
    held.subtract(discarded);
    held.subtract(handedOn);
    return held;
  }

  public long unselectedPackets() {
    return unselectedPackets;
  }

  /** The coarsest step in which the frames' times were recorded. */
  public long tickNanos() {
    return tickNanos;
  }

  public long openFlows() {
    return openFlows;
  }

  public long maxFlows() {
    return maxFlows;
  }

  public long packets() {
    return packets;
  }

  void metered(long[] packet) {
    packets++;
    octets += packet[Words.OCTETS];
  }

  /** The IP octets of the metered packets. */
  public long octets() {
    return octets;
  }

  public long records() {
    return records;
  }

  /** Flows exported early because the cache was full. */
  public long evictedFlows() {
    return evictedFlows;
  }

  /** Later fragments metered without ports, because their first fragment never came. */
  public long unmatchedFragments() {
    return unmatchedFragments;
  }

  /** Packets captured too short for their whole digest. */
  public long shortDigests() {
    return shortDigests;
  }

  @SuppressWarnings("EnumOrdinal") // This is counted for every frame.
  void count(Verdict verdict) {
    verdicts[verdict.ordinal()]++;
  }
}
