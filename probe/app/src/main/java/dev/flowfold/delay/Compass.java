package dev.flowfold.delay;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Tells which way packets travel, which their reports do not say. The sign of the delay would do if
 * the clocks agreed; but whatever the clocks, of two hosts' two ways the onward one has the greater
 * signed delay. Both its tables forget by overwriting.
 */
final class Compass {
  private static final int CONVERSATIONS = 1 << 17;
  private static final int HOSTS = 1 << 19;
  private static final int CONVINCING = 4;
  private static final long SIDES = 3;

  /** The traffic between two hosts. Its two ways are 0 and 1. */
  static final class Conversation {
    private final long key;
    private long recent0;
    private long recent1;
    private int seen;

    /**
     * How often the two ways were compared, and how much more often way 0 had the greater delay.
     */
    private long compared;

    private long lead;

    private Conversation(long key) {
      this.key = key;
    }

    private long recent(int way) {
      return way == 0 ? recent0 : recent1;
    }

    private boolean has(int way) {
      return (seen >> way & 1) != 0;
    }

    private boolean isOpposed() {
      return compared >= CONVINCING && 10 * Math.abs(lead) >= 9 * compared;
    }
  }

  private final @Nullable Conversation[] conversations = new Conversation[CONVERSATIONS];

  /** A host's hash, with a low bit for each point that it lies behind. */
  private final long[] hosts = new long[HOSTS];

  private final boolean[] travelled = new boolean[2];
  private final Clocks clocks;
  private long opposed;
  private long alike;

  /** The signed delay that parts the directions. */
  private long pivot;

  private boolean skewed;

  Compass(Clocks clocks) {
    this.clocks = clocks;
  }

  /** Null if the reports have no addresses. */
  @Nullable Conversation conversationOf(long[] words, int at) {
    if (!FlowWords.hasAddresses(words, at)) {
      return null;
    }
    long key = key(words, at);
    Conversation known = conversations[(int) (key >>> 32) & (CONVERSATIONS - 1)];
    if (known == null || known.key != key) {
      known = new Conversation(key);
      conversations[(int) (key >>> 32) & (CONVERSATIONS - 1)] = known;
    }
    return known;
  }

  static int wayOf(long[] words, int at) {
    return FlowWords.host(words, at + FlowWords.SOURCE)
            <= FlowWords.host(words, at + FlowWords.DESTINATION)
        ? 0
        : 1;
  }

  Direction learn(Flow flow, long timeNanos, long delay) {
    Conversation talk = flow.conversation;
    if (talk != null) {
      talk.recent0 = flow.way == 0 ? delay : talk.recent0;
      talk.recent1 = flow.way == 1 ? delay : talk.recent1;
      talk.seen |= 1 << flow.way;
      if (talk.has(1 - flow.way)) {
        compare(talk, timeNanos, delay);
      }
    }
    Direction direction = directionOf(flow, delay);
    travelled[direction.upstream] = true;
    return direction;
  }

  Direction directionOf(Flow flow, long delay) {
    Conversation talk = flow.conversation;
    return talk != null && talk.isOpposed() && opposed > alike
        ? directionOf(talk, flow.way)
        : byDelay(delay);
  }

  /** Whether the flow's hosts have yet to be placed for that direction. */
  boolean needsHosts(Flow flow, Direction direction) {
    int state = 1 + direction.upstream + (skewed ? 2 : 0);
    boolean needed = flow.placed != state;
    flow.placed = state;
    return needed;
  }

  void placeHosts(long[] words, int at, Direction direction) {
    place(FlowWords.host(words, at + FlowWords.SOURCE), direction.upstream);
    place(FlowWords.host(words, at + FlowWords.DESTINATION), 1 - direction.upstream);
  }

  /**
   * The way of a packet that only that side saw; null if nothing shows that it passes the other.
   */
  @Nullable Direction guess(long[] words, int at, int side) {
    Direction away = side == Pairs.FIRST ? Direction.ONWARD : Direction.BACK;
    if (!FlowWords.hasAddresses(words, at)) {
      return travelled[side] ? away : travelled[1 - side] ? away.opposite() : null;
    }
    long key = key(words, at);
    Conversation talk = conversations[(int) (key >>> 32) & (CONVERSATIONS - 1)];
    int way = wayOf(words, at);
    if (talk != null && talk.key == key && talk.has(way)) {
      return directionOf(talk, way);
    }
    if (liesBehind(FlowWords.host(words, at + FlowWords.DESTINATION), 1 - side)) {
      return away;
    }
    boolean arrives =
        liesBehind(FlowWords.host(words, at + FlowWords.SOURCE), 1 - side)
            && liesBehind(FlowWords.host(words, at + FlowWords.DESTINATION), side);
    return arrives ? away.opposite() : null;
  }

  private void compare(Conversation talk, long timeNanos, long delay) {
    talk.compared++;
    talk.lead += Long.signum(talk.recent0 - talk.recent1);
    long upper = Math.max(talk.recent0, talk.recent1);
    long lower = Math.min(talk.recent0, talk.recent1);
    boolean straddles = lower < 0 && upper > 0;
    if (!straddles && !talk.isOpposed()) {
      alike += talk.compared >= CONVINCING ? 1 : 0;
    } else {
      opposed++;
      clocks.note(timeNanos, delay == upper ? Direction.ONWARD : Direction.BACK, delay);
      pivot = straddles ? 0 : lower + (upper - lower) / 2;
    }
    clocks.isTwoWay(opposed > alike);
    if (pivot != 0 && opposed > alike && !skewed) {
      // The hosts were placed by signs that meant nothing.
      skewed = true;
      Arrays.fill(hosts, 0);
    }
  }

  private Direction directionOf(Conversation talk, int way) {
    if (talk.isOpposed() && opposed > alike) {
      return (talk.lead > 0) == (way == 0) ? Direction.ONWARD : Direction.BACK;
    }
    return byDelay(talk.recent(way));
  }

  private Direction byDelay(long delay) {
    return delay >= (opposed > alike ? pivot : 0) ? Direction.ONWARD : Direction.BACK;
  }

  private void place(long host, int side) {
    int slot = (int) (host >>> 32) & (HOSTS - 1);
    hosts[slot] = ((hosts[slot] ^ host) & ~SIDES) == 0 ? hosts[slot] : host & ~SIDES;
    hosts[slot] |= 1L << side;
  }

  private boolean liesBehind(long host, int side) {
    long held = hosts[(int) (host >>> 32) & (HOSTS - 1)];
    return ((held ^ host) & ~SIDES) == 0 && (held >> side & 1) != 0;
  }

  private static long key(long[] words, int at) {
    return FlowWords.host(words, at + FlowWords.SOURCE)
        + FlowWords.host(words, at + FlowWords.DESTINATION);
  }
}
