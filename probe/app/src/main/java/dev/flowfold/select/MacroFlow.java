package dev.flowfold.select;

/** Many flows counted as one, as the flow selection draft counts whatever is left out or held. */
public final class MacroFlow {
  private long flows;
  private long packets;
  private long octets;
  private long firstPacketMillis = Long.MAX_VALUE;
  private long lastPacketMillis;
  private long firstEventMillis = Long.MAX_VALUE;
  private long lastEventMillis;

  /** Negative numbers take some out again. */
  public void add(long moreFlows, long morePackets, long moreOctets) {
    flows += moreFlows;
    packets += morePackets;
    octets += moreOctets;
  }

  /** Notes the times of a first and a last packet, and when they were left out. */
  public void date(long firstMillis, long lastMillis, long nowMillis) {
    firstPacketMillis = Math.min(firstPacketMillis, firstMillis);
    lastPacketMillis = Math.max(lastPacketMillis, lastMillis);
    firstEventMillis = Math.min(firstEventMillis, nowMillis);
    lastEventMillis = Math.max(lastEventMillis, nowMillis);
  }

  public void add(MacroFlow other) {
    add(other.flows, other.packets, other.octets);
    if (other.firstEventMillis != Long.MAX_VALUE) {
      date(other.firstPacketMillis, other.lastPacketMillis, other.firstEventMillis);
      lastEventMillis = Math.max(lastEventMillis, other.lastEventMillis);
    }
  }

  public void subtract(MacroFlow other) {
    add(-other.flows, -other.packets, -other.octets);
  }

  public long flows() {
    return flows;
  }

  public long packets() {
    return packets;
  }

  public long octets() {
    return octets;
  }

  /** Like the other times, 0 while there is nothing. */
  public long firstPacketMillis() {
    return Math.min(firstPacketMillis, lastPacketMillis);
  }

  public long lastPacketMillis() {
    return lastPacketMillis;
  }

  public long firstEventMillis() {
    return Math.min(firstEventMillis, lastEventMillis);
  }

  public long lastEventMillis() {
    return lastEventMillis;
  }
}
