package dev.flowfold.transport;

import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * The far end of one incoming Transport Session.
 *
 * @param connection what tells one connection from the next; null for datagrams
 */
public record Peer(Port port, InetSocketAddress address, @Nullable Connection connection) {
  /** A connection that the collector can end. */
  public interface Connection {
    void reset();
  }

  @Override
  public String toString() {
    String host = NetUtil.toAddressString(address.getAddress());
    return new Endpoint.Network(port.endpoint().scheme(), host, address.getPort()).toString();
  }
}
