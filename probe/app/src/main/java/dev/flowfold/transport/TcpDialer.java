package dev.flowfold.transport;

import dev.flowfold.exporter.Carriage;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Connects over TCP, or TLS. */
public final class TcpDialer implements Dialer {
  /** With the collector's receive buffer, this bounds what is lost when a collector dies. */
  static final int SEND_BUFFER_OCTETS = 256 * 1024;

  /**
   * In TLS 1.3 a server refuses a client's certificate only after the client's handshake is over.
   */
  private static final long LEAST_REFUSAL_MILLIS = 300;

  private final Endpoint.Network endpoint;
  private final @Nullable TlsFiles tls;

  public TcpDialer(Endpoint.Network endpoint, @Nullable TlsFiles tls) {
    this.endpoint = endpoint;
    this.tls = tls;
  }

  @Override
  public void check() throws IOException {
    if (tls != null) {
      Tls.client(tls);
    }
  }

  @Override
  public boolean redials() {
    return true;
  }

  /** The PEM files are read for each connection, so a renewed certificate needs no restart. */
  @Override
  public Link open(long epochSeconds) throws IOException {
    SslContext context = tls == null ? null : Tls.client(tls);
    Bootstrap bootstrap =
        new Bootstrap()
            .channel(NioSocketChannel.class)
            .option(ChannelOption.SO_KEEPALIVE, true)
            .option(ChannelOption.SO_SNDBUF, SEND_BUFFER_OCTETS)
            .handler(new Setup(channel -> setUp(channel, context)));
    long startNanos = System.nanoTime();
    Channel channel = Sockets.connect(bootstrap, endpoint);
    ChannelLink link = new ChannelLink(channel, endpoint, Carriage.RELIABLE);
    if (context != null) {
      // A channel that has closed has lost its handlers.
      SslHandler handler = channel.pipeline().get(SslHandler.class);
      Throwable failure =
          handler == null ? null : handler.handshakeFuture().awaitUninterruptibly().cause();
      long tookMillis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
      if (failure != null
          || channel
              .closeFuture()
              .awaitUninterruptibly(Math.max(LEAST_REFUSAL_MILLIS, tookMillis))) {
        link.abort();
        throw Sockets.cannot(
            "connect to",
            endpoint,
            failure != null ? failure : link.cause(new ClosedChannelException()));
      }
    }
    return link;
  }

  /** A handler added later would wait for ever to greet a peer that had already closed. */
  private void setUp(Channel channel, @Nullable SslContext context) {
    if (context != null) {
      channel
          .pipeline()
          .addFirst(context.newHandler(channel.alloc(), endpoint.host(), endpoint.port()));
    }
    ChannelLink.watch(channel);
  }
}
