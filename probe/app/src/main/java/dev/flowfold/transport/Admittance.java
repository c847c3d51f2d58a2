package dev.flowfold.transport;

import dev.flowfold.notation.Prefix;
import java.net.InetAddress;
import java.util.List;

/**
 * Who may send to a listener.
 *
 * @param allowed the networks of the senders; none for any
 */
public record Admittance(List<Prefix> allowed, int maxPeers) {
  boolean allows(InetAddress address) {
    for (Prefix range : allowed) {
      if (range.contains(address)) {
        return true;
      }
    }
    return allowed.isEmpty();
  }
}
