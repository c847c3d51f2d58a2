package dev.flowfold.delay;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Tells which way packets travel, which their reports do not say. The sign of the delay would do if
 * the clocks agreed; but whatever the clocks, of two hosts' two ways the onward one has the greater
 * signed delay. Its tables of conversations and of hosts forget by overwriting.
 */
final class Compass {
  private static final int CONVERSATIONS = 1 << 17;
  private static final int HOSTS = 1 << 19;
  private static final int CONVINCING = 4;
  private static final long SIDES = 3;

  // The traffic between two hosts begins with the latest delay of each of its ways, 0 and 1.
  private static final int KEY = 2;

  /** How often the two ways were compared, and how much more often way 0 had the greater delay. */
  private static final int COMPARED = 3;

  private static final int LEAD = 4;

  /** For each way, how its hosts were last placed; 0 until it has been seen. */
  private static final int PLACED = 5;

  private static final int STRIDE = 7;

  private final long[] talks;
  private final int conversations;

  /** A host's hash, with a low bit for each point that it lies behind. */
  private final long[] hosts;

  private final boolean[] travelled = new boolean[2];
  private final Clocks clocks;
  private long opposed;
  private long alike;

  /** The signed delay that parts the directions. */
  private long pivot;

  /** Whether signs have ever been found to mislead. */
  private boolean skewed;

  Compass(Clocks clocks, Room room) {
    this.conversations = room.table(CONVERSATIONS);
    this.talks = new long[conversations * STRIDE];
    this.hosts = new long[room.table(HOSTS)];
    this.clocks = clocks;
  }

  /** The key of a flow's conversation, whose lowest bit is the flow's way. */
  static long keyOf(long[] words, int at) {
    long source = FlowWords.host(words, at + FlowWords.SOURCE);
    long destination = FlowWords.host(words, at + FlowWords.DESTINATION);
    return (source + destination) << 1 | (source <= destination ? 0 : 1);
  }

  long fetch(long key) {
    return talks[talk(key)] + talks[talk(key) + PLACED];
  }

  /** Takes a pair, with both points' views of its flow, which differ across a translator. */
  Direction learn(long key, long[] entry, int at, long[] otherView, int otherAt) {
    long delay = entry[at + Pairs.SECOND] - entry[at + Pairs.FIRST];
    if (!FlowWords.hasAddresses(entry, at + Pairs.FLOW)) {
      travelled[byDelay(delay).upstream] = true;
      return byDelay(delay);
    }
    int talk = talk(key);
    int way = (int) key & 1;
    if (!isKnown(key)) {
      Arrays.fill(talks, talk, talk + STRIDE, 0);
      talks[talk + KEY] = key | 1;
    }
    talks[talk + way] = delay;
    if (talks[talk + PLACED + 1 - way] != 0) {
      compare(talk, entry[at], delay);
    }
    Direction direction = directionOf(key, delay);
    int placing = 1 + direction.upstream + (skewed ? 2 : 0);
    if (talks[talk + PLACED + way] != placing) {
      talks[talk + PLACED + way] = placing;
      placeHosts(entry, at + Pairs.FLOW, direction);
      placeHosts(otherView, otherAt, direction);
    }
    return direction;
  }

  Direction directionOf(long[] words, int at, long delay) {
    return skewed ? directionOf(keyOf(words, at), delay) : byDelay(delay);
  }

  /**
   * The way of a packet that only that side saw; null if nothing shows that it passes the other.
   */
  @Nullable Direction guess(long[] words, int at, int side) {
    Direction away = side == Pairs.FIRST ? Direction.ONWARD : Direction.BACK;
    if (!FlowWords.hasAddresses(words, at)) {
      return travelled[side] ? away : travelled[1 - side] ? away.opposite() : null;
    }
    long key = keyOf(words, at);
    int way = (int) key & 1;
    if (isKnown(key) && talks[talk(key) + PLACED + way] != 0) {
      return directionOf(key, talks[talk(key) + way]);
    }
    long destination = FlowWords.host(words, at + FlowWords.DESTINATION);
    if (liesBehind(destination, 1 - side)) {
      return away;
    }
    return liesBehind(destination, side)
            && liesBehind(FlowWords.host(words, at + FlowWords.SOURCE), 1 - side)
        ? away.opposite()
        : null;
  }

  private void compare(int talk, long timeNanos, long delay) {
    talks[talk + COMPARED]++;
    talks[talk + LEAD] += Long.signum(talks[talk] - talks[talk + 1]);
    long upper = Math.max(talks[talk], talks[talk + 1]);
    long lower = Math.min(talks[talk], talks[talk + 1]);
    boolean straddles = lower < 0 && upper > 0;
    if (!straddles && !isOpposed(talk)) {
      alike += talks[talk + COMPARED] >= CONVINCING ? 1 : 0;
    } else {
      opposed++;
      clocks.note(timeNanos, delay == upper ? Direction.ONWARD : Direction.BACK, delay);
      pivot = straddles ? 0 : lower + (upper - lower) / 2;
    }
    clocks.isTwoWay(opposed > alike);
    if (pivot != 0 && opposed > alike && !skewed) {
      skewed = true;
      Arrays.fill(hosts, 0);
    }
  }

  private Direction directionOf(long key, long delay) {
    if (skewed && opposed > alike && isKnown(key) && isOpposed(talk(key))) {
      return (talks[talk(key) + LEAD] > 0) == ((key & 1) == 0) ? Direction.ONWARD : Direction.BACK;
    }
    return byDelay(delay);
  }

  private Direction byDelay(long delay) {
    return delay >= (opposed > alike ? pivot : 0) ? Direction.ONWARD : Direction.BACK;
  }

  private boolean isOpposed(int talk) {
    return talks[talk + COMPARED] >= CONVINCING
        && 10 * Math.abs(talks[talk + LEAD]) >= 9 * talks[talk + COMPARED];
  }

  private boolean isKnown(long key) {
    return talks[talk(key) + KEY] == (key | 1);
  }

  private int talk(long key) {
    return ((int) (key >>> 32) & (conversations - 1)) * STRIDE;
  }

  private void placeHosts(long[] words, int at, Direction direction) {
    place(FlowWords.host(words, at + FlowWords.SOURCE), direction.upstream);
    place(FlowWords.host(words, at + FlowWords.DESTINATION), 1 - direction.upstream);
  }

  private void place(long host, int side) {
    int slot = (int) (host >>> 32) & (hosts.length - 1);
    hosts[slot] = ((hosts[slot] ^ host) & ~SIDES) == 0 ? hosts[slot] : host & ~SIDES;
    hosts[slot] |= 1L << side;
  }

  private boolean liesBehind(long host, int side) {
    long held = hosts[(int) (host >>> 32) & (hosts.length - 1)];
    return ((held ^ host) & ~SIDES) == 0 && (held >> side & 1) != 0;
  }
}
