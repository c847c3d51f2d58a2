package dev.flowfold.transport;

import static java.util.Objects.requireNonNull;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelOption;
import io.netty.channel.ConnectTimeoutException;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.channels.ClosedChannelException;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.SSLException;

/** What the network transports share: their event loop, names, and failures as sentences. */
final class Sockets {
  static final int CONNECT_MILLIS = 10_000;

  private Sockets() {}

  /** The one thread of all outgoing links. It never blocks, so no link holds up another. */
  static EventLoopGroup sendingLoop() {
    return Sending.LOOP;
  }

  static EventLoopGroup newLoop(String name) {
    return new MultiThreadIoEventLoopGroup(
        1, new DefaultThreadFactory(name, true), NioIoHandler.newFactory());
  }

  /** The host's addresses, looked up afresh. */
  static List<InetSocketAddress> resolve(Endpoint.Network endpoint) throws IOException {
    try {
      return Arrays.stream(InetAddress.getAllByName(endpoint.host()))
          .map(address -> new InetSocketAddress(address, endpoint.port()))
          .toList();
    } catch (UnknownHostException e) {
      throw new IOException("cannot find the host of " + endpoint + "; check its name", e);
    }
  }

  /** Connects to the first of the host's addresses that answers. */
  static Channel connect(Bootstrap bootstrap, Endpoint.Network endpoint) throws IOException {
    bootstrap.group(sendingLoop()).option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS);
    Throwable failure = null;
    for (InetSocketAddress address : resolve(endpoint)) {
      ChannelFuture attempt = bootstrap.connect(address).awaitUninterruptibly();
      if (attempt.isSuccess()) {
        return attempt.channel();
      }
      failure = attempt.cause();
    }
    throw cannot("connect to", endpoint, requireNonNull(failure));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // There is nothing to do about a failure to close.
  static void close(Channel channel) {
    channel.close();
  }

  static IOException cannot(String verb, Endpoint.Network endpoint, Throwable cause) {
    return new IOException("cannot " + verb + " " + endpoint + ": " + explain(cause), cause);
  }

  static String explain(Throwable failure) {
    Throwable root = failure;
    for (Throwable each = failure; each != null; each = each.getCause()) {
      if (each instanceof SSLException) {
        return Tls.explain(each);
      }
      root = each;
    }
    String reason = String.valueOf(root.getMessage());
    if (root instanceof ConnectTimeoutException) {
      return "there was no answer in "
          + CONNECT_MILLIS / 1000
          + " seconds; check the address and any firewall";
    }
    if (root instanceof ClosedChannelException
        || reason.startsWith("Broken pipe")
        || reason.startsWith("Connection reset")) {
      return "the other end closed the connection";
    }
    if (reason.startsWith("Connection refused")) {
      return "the connection was refused; check that a collector listens there";
    }
    if (reason.startsWith("Address already in use")) {
      return "the port is in use; stop what has it, or choose another";
    }
    if (reason.startsWith("Cannot assign requested address")) {
      return "that is not an address of this machine";
    }
    return reason.startsWith("Permission denied")
        ? "permission is denied; a port below 1024 needs privilege"
        : Character.toLowerCase(reason.charAt(0)) + reason.substring(1);
  }

  private static final class Sending {
    static final EventLoopGroup LOOP = newLoop("send");
  }
}
