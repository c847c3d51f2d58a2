package dev.flowfold.meter;

import dev.flowfold.packet.Packet;
import java.time.Duration;
import java.util.Arrays;

/**
 * Gives later fragments the ports of their first. Those that come before it wait; if it never
 * comes, or the table is full, they are metered without ports.
 */
final class Fragments {
  static final int MAX_DATAGRAMS = 65_536;
  static final int MAX_WAITING = 65_536;
  static final Duration TIMEOUT = Duration.ofSeconds(30);

  // A datagram's entry has its key in the header words, and these in the others.
  private static final int FIRST_TRANSPORT = Words.OCTETS;
  private static final int FIRST_NETWORK = Words.STATE;
  private static final int WAITING_HEAD = Words.PACKETS;
  private static final int WAITING_TAIL = Words.END;
  private static final long NOT_SEEN = -1;
  private static final long TUNNELLED = -2;

  /** In a waiting fragment, the one after it. */
  private static final int NEXT = Words.BY_AGE;

  private final Slab datagrams = new Slab(Words.TUNNEL + 1);
  private final Slab waiting = new Slab(Words.LENGTH);
  private final Chain byAge = new Chain(datagrams, Words.BY_AGE);
  private final long[] scratch = new long[Words.LENGTH];
  private final long timeoutNanos = TIMEOUT.toNanos();
  private final KeyIndex index;
  private final Recorder recorder;
  private final MeterCounts counts;

  Fragments(Recorder recorder, MeterCounts counts) {
    this.recorder = recorder;
    this.counts = counts;
    long[] mask = new long[Words.LENGTH];
    Arrays.fill(mask, 0, Words.TUNNEL + 1, -1);
    mask[Words.NETWORK] = Words.VLAN_ID | Words.TAGGED | Words.IPV6;
    index = new KeyIndex(datagrams, mask);
  }

  void observe(Packet packet, long[] words) {
    if (waiting.size() == MAX_WAITING) {
      makeRoomToWait();
    }
    int datagram = datagramOf(packet, words);
    if (packet.fragmentOffset() == 0) {
      begin(datagram, words, words[Words.NETWORK]);
      pass(datagram, words);
    } else if (datagrams.get(datagram, FIRST_NETWORK) != NOT_SEEN) {
      pass(datagram, words);
    } else {
      hold(datagram, words);
    }
  }

  /**
   * Gives a fragment the ports of its first if that has come, and never holds it back: selectors
   * and sections need its octets, which do not last. Returns false if it counts nothing.
   */
  boolean complete(Packet packet, long[] words) {
    int datagram = datagramOf(packet, words);
    if (packet.fragmentOffset() == 0) {
      begin(datagram, words, words[Words.NETWORK]);
    }
    return complete(datagram, words);
  }

  /**
   * Notes a tunnel's first fragment. Its inner packet counts whole, so the others count nothing.
   */
  void absorb(Packet first, long[] words) {
    begin(datagramOf(first, words), words, TUNNELLED);
  }

  private void begin(int datagram, long[] first, long network) {
    datagrams.set(datagram, Words.START, first[Words.START]);
    byAge.moveToEnd(datagram);
    datagrams.set(datagram, FIRST_TRANSPORT, first[Words.TRANSPORT]);
    datagrams.set(datagram, FIRST_NETWORK, network);
    release(datagram);
  }

  void advance(long nowNanos) {
    while (byAge.first() != Slab.NONE
        && Math.abs(nowNanos - datagrams.get(byAge.first(), Words.START)) >= timeoutNanos) {
      forgetOldest();
    }
  }

  void finish() {
    while (byAge.first() != Slab.NONE) {
      forgetOldest();
    }
  }

  private int datagramOf(Packet packet, long[] words) {
    if (datagrams.size() == MAX_DATAGRAMS) {
      forgetOldest();
    }
    System.arraycopy(words, 0, scratch, 0, Words.LENGTH);
    // In IPv6 a later fragment may not show the protocol, which is no part of the datagram's name.
    scratch[Words.TRANSPORT] =
        (long) packet.identification() << 32 | (packet.ipVersion() == 4 ? packet.protocol() : 0);
    int hash = index.hash(scratch, 0);
    int datagram = index.find(scratch, hash);
    if (datagram == Slab.NONE) {
      scratch[FIRST_NETWORK] = NOT_SEEN;
      scratch[WAITING_HEAD] = Slab.NONE;
      datagram = datagrams.add(scratch);
      index.add(datagram, hash);
      byAge.append(datagram);
    }
    return datagram;
  }

  private void hold(int datagram, long[] words) {
    words[NEXT] = Slab.NONE;
    int held = waiting.add(words);
    if (datagrams.get(datagram, WAITING_HEAD) == Slab.NONE) {
      datagrams.set(datagram, WAITING_HEAD, held);
    } else {
      waiting.set((int) datagrams.get(datagram, WAITING_TAIL), NEXT, held);
    }
    datagrams.set(datagram, WAITING_TAIL, held);
  }

  private void release(int datagram) {
    for (int held = (int) datagrams.get(datagram, WAITING_HEAD); held != Slab.NONE; ) {
      System.arraycopy(waiting.page(held), waiting.offset(held), scratch, 0, Words.LENGTH);
      waiting.remove(held);
      held = (int) scratch[NEXT];
      pass(datagram, scratch);
    }
    datagrams.set(datagram, WAITING_HEAD, Slab.NONE);
  }

  private void pass(int datagram, long[] words) {
    if (complete(datagram, words)) {
      counts.metered(words);
      recorder.observe(words);
    }
  }

  private boolean complete(int datagram, long[] words) {
    long network = datagrams.get(datagram, FIRST_NETWORK);
    if (network == TUNNELLED) {
      counts.tunnelFragments++;
      return false;
    }
    if (network == NOT_SEEN) {
      counts.unmatchedFragments++;
    } else {
      words[Words.TRANSPORT] =
          (datagrams.get(datagram, FIRST_TRANSPORT) & ~Words.CLASS_OF_SERVICE)
              | (words[Words.TRANSPORT] & Words.CLASS_OF_SERVICE);
      words[Words.NETWORK] |= network & Words.ICMP;
    }
    return true;
  }

  private void makeRoomToWait() {
    while (waiting.size() == MAX_WAITING) {
      forgetOldest();
    }
  }

  private void forgetOldest() {
    int oldest = byAge.first();
    release(oldest);
    byAge.remove(oldest);
    index.remove(oldest);
    datagrams.remove(oldest);
  }
}
