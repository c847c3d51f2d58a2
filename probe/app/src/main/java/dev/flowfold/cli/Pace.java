package dev.flowfold.cli;

import dev.flowfold.file.Input;
import dev.flowfold.transport.Endpoint;
import java.util.List;

/** How a command's records come, which decides how long they wait and who waits for whom. */
enum Pace {
  /** From files, as fast as they are taken. */
  REPLAY,
  /** From a pipe: perhaps slowly, but it can be made to wait. */
  PIPE,
  /** From a topic that is followed for ever, and keeps whatever is not yet taken. */
  TOPIC,
  /** From connections, which can be slowed for a while. */
  CONNECTIONS,
  /** From datagrams or an interface, which wait for nobody. */
  RELENTLESS;

  static Pace of(List<Endpoint> sources, boolean untilEnd) {
    Pace pace = REPLAY;
    for (Endpoint source : sources) {
      Pace its;
      if (source instanceof Endpoint.Network network) {
        its = network.scheme() == Endpoint.Scheme.UDP ? RELENTLESS : CONNECTIONS;
      } else if (source instanceof Endpoint.Topic) {
        its = untilEnd ? PIPE : TOPIC;
      } else {
        its = Input.isStream(source.toString()) ? PIPE : REPLAY;
      }
      pace = its.compareTo(pace) > 0 ? its : pace;
    }
    return pace;
  }

  boolean isLive() {
    return compareTo(TOPIC) >= 0;
  }
}
