package dev.flowfold.transport;

import java.net.InetAddress;
import java.util.List;

/**
 * Who may send to a listener.
 *
 * @param allowed the networks of the senders; none for any
 */
public record Admittance(List<Cidr> allowed, int maxPeers) {
  boolean allows(InetAddress address) {
    for (Cidr range : allowed) {
      if (range.contains(address)) {
        return true;
      }
    }
    return allowed.isEmpty();
  }
}
