package dev.flowfold.transport;

import dev.flowfold.ipfix.Message;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.sctp.SctpMessage;
import io.netty.channel.sctp.nio.NioSctpServerChannel;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslContext;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Listens on any number of ports, on one thread, and queues what arrives for another to poll. */
public final class Listener implements AutoCloseable {
  /** The kernel grants no more than {@code net.core.rmem_max}. */
  private static final int DATAGRAM_BUFFER_OCTETS = 8 << 20;

  private static final int DATAGRAMS_A_TURN = 64;

  /**
   * What the kernel holds of one connection, and so the most that a collector's death loses of it.
   */
  private static final int STREAM_BUFFER_OCTETS = 256 * 1024;

  private final EventLoopGroup loop = Sockets.newLoop("listen");
  private final Inbox inbox = new Inbox();
  private final Admittance admittance;
  private final Map<InetAddress, Deque<Channel>> connections = new HashMap<>();
  private int connectionCount;

  public Listener(Admittance admittance) {
    this.admittance = admittance;
  }

  /** Returns the address, with the port that the kernel chose if it was 0. */
  public Endpoint.Network listen(Port port) throws IOException {
    Endpoint.Network endpoint = port.endpoint();
    InetSocketAddress local = Sockets.resolve(endpoint).get(0);
    ChannelFuture bound =
        (endpoint.scheme() == Endpoint.Scheme.UDP
                ? datagrams(port).bind(local)
                : server(port).bind(local))
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      throw Sockets.cannot("listen on", endpoint, bound.cause());
    }
    int chosen = ((InetSocketAddress) bound.channel().localAddress()).getPort();
    return new Endpoint.Network(endpoint.scheme(), endpoint.host(), chosen);
  }

  /** The next arrival, or null if none comes in that time. */
  public @Nullable Arrival poll(long timeoutNanos) {
    return inbox.poll(timeoutNanos);
  }

  /** Closes every socket. What has already arrived can still be polled. */
  @Override
  public void close() {
    if (!loop.isShuttingDown()) {
      inbox.open();
      loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    }
  }

  private Bootstrap datagrams(Port port) {
    return new Bootstrap()
        .group(loop)
        .channel(NioDatagramChannel.class)
        .option(ChannelOption.SO_RCVBUF, DATAGRAM_BUFFER_OCTETS)
        .option(
            ChannelOption.RECVBUF_ALLOCATOR,
            new FixedRecvByteBufAllocator(Message.MAX_LENGTH).maxMessagesPerRead(DATAGRAMS_A_TURN))
        .handler(
            new SimpleChannelInboundHandler<DatagramPacket>() {
              @Override
              protected void channelRead0(ChannelHandlerContext context, DatagramPacket datagram) {
                Peer peer = new Peer(port, datagram.sender(), null);
                if (isAllowed(peer)) {
                  inbox.put(
                      new Arrival.Received(peer, ByteBufUtil.getBytes(datagram.content()), 0));
                }
              }
            });
  }

  private ServerBootstrap server(Port port) throws IOException {
    TlsFiles files = port.tls();
    SslContext tls = files == null ? null : Tls.server(files);
    ServerBootstrap bootstrap =
        new ServerBootstrap()
            .group(loop)
            .childHandler(new Setup(channel -> admit(channel, port, tls)));
    if (port.endpoint().scheme() == Endpoint.Scheme.SCTP) {
      SctpDialer.checkSupport(port.endpoint());
      return bootstrap.channel(NioSctpServerChannel.class);
    }
    return bootstrap
        .channel(NioServerSocketChannel.class)
        .option(ChannelOption.SO_REUSEADDR, true)
        .option(ChannelOption.SO_RCVBUF, STREAM_BUFFER_OCTETS)
        .childOption(ChannelOption.SO_KEEPALIVE, true);
  }

  private void admit(Channel channel, Port port, @Nullable SslContext tls) {
    if (channel.remoteAddress() instanceof InetSocketAddress remote) {
      admit(channel, new Peer(port, remote, () -> reset(channel)), tls);
      return;
    }
    // An association that was shut down before we accepted it has no address, but its messages do.
    channel
        .pipeline()
        .addLast(
            new ChannelInboundHandlerAdapter() {
              @Override
              public void channelRead(ChannelHandlerContext context, Object read) {
                InetSocketAddress remote =
                    (InetSocketAddress) ((SctpMessage) read).messageInfo().address();
                admit(channel, new Peer(port, remote, () -> reset(channel)), null);
                context.fireChannelRead(read);
                context.pipeline().remove(this);
              }
            });
  }

  private void admit(Channel channel, Peer peer, @Nullable SslContext tls) {
    if (!isAllowed(peer) || !makeRoom(peer)) {
      reset(channel);
      return;
    }
    InetAddress host = peer.address().getAddress();
    connections.computeIfAbsent(host, key -> new ArrayDeque<>()).add(channel);
    connectionCount++;
    channel.closeFuture().addListener(closed -> forget(host, channel));
    if (tls != null) {
      channel.pipeline().addLast(tls.newHandler(channel.alloc()));
    }
    channel.pipeline().addLast(new MessageFramer(peer, inbox));
  }

  private boolean isAllowed(Peer peer) {
    boolean allowed = admittance.allows(peer.address().getAddress());
    if (!allowed) {
      inbox.put(new Arrival.Refused(peer, "it is outside --allow"));
    }
    return allowed;
  }

  /** At the limit, the host with the most connections gives one up, so that none can take all. */
  private boolean makeRoom(Peer peer) {
    if (connectionCount < admittance.maxPeers()) {
      return true;
    }
    Deque<Channel> most =
        Collections.max(connections.values(), Comparator.comparingInt(Deque::size));
    Deque<Channel> own = connections.get(peer.address().getAddress());
    if (most.size() > (own == null ? 0 : own.size()) + 1) {
      reset(most.getLast());
      return true;
    }
    inbox.put(
        new Arrival.Refused(
            peer, "there are already " + admittance.maxPeers() + " exporters; see --max-peers"));
    return false;
  }

  private void forget(InetAddress host, Channel channel) {
    connections.computeIfPresent(
        host, (key, channels) -> channels.remove(channel) && channels.isEmpty() ? null : channels);
    connectionCount--;
  }

  /** A reset, unlike a close, tells the exporter that what it sent was not taken. */
  private static void reset(Channel channel) {
    if (channel instanceof NioSocketChannel && channel.isOpen()) {
      try {
        channel.config().setOption(ChannelOption.SO_LINGER, 0);
      } catch (ChannelException e) {
        // It has closed meanwhile.
      }
    }
    Sockets.close(channel);
  }
}
