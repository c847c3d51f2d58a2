package dev.flowfold.transport;

import static java.util.Objects.requireNonNull;

import dev.flowfold.exporter.Carriage;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.AttributeKey;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A link over a connection. A send returns once the kernel has the whole message, so nothing but
 * the socket's own buffer is in flight.
 */
class ChannelLink implements Link {
  /** How long a collector has to read what is in flight and close its side. */
  private static final Duration FAREWELL = Duration.ofSeconds(10);

  private static final AttributeKey<Watcher> WATCHER = AttributeKey.valueOf("watcher");

  /** Notes why a channel ended. A collector has nothing to say, so whatever comes is discarded. */
  static final class Watcher extends ChannelInboundHandlerAdapter {
    private volatile @Nullable Throwable cause;

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      ReferenceCountUtil.release(message);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
      cause = cause == null ? failure : cause;
      Sockets.close(context.channel());
    }
  }

  final Channel channel;
  private final Endpoint.Network endpoint;
  private final Carriage carriage;
  private final Watcher watcher;

  /** The channel must have been given to {@link #watch}. */
  ChannelLink(Channel channel, Endpoint.Network endpoint, Carriage carriage) {
    this.channel = channel;
    this.endpoint = endpoint;
    this.carriage = carriage;
    this.watcher = requireNonNull(channel.attr(WATCHER).get());
  }

  static void watch(Channel channel) {
    Watcher watcher = new Watcher();
    channel.attr(WATCHER).set(watcher);
    channel.pipeline().addLast(watcher);
  }

  @Override
  public Carriage carriage() {
    return carriage;
  }

  @Override
  public void send(byte[] message, int length, boolean expendable) {
    checkOpen();
    ChannelFuture written =
        channel
            .writeAndFlush(wrap(Unpooled.wrappedBuffer(message, 0, length)))
            .awaitUninterruptibly();
    if (!written.isSuccess()) {
      throw lost(written.cause());
    }
  }

  /** What the channel takes for one message. */
  Object wrap(ByteBuf message) {
    return message;
  }

  @Override
  public void checkOpen() {
    if (!channel.isActive()) {
      throw lost(new ClosedChannelException());
    }
  }

  /** Waits for the collector to close in turn, which shows that it has read everything. */
  @Override
  public void close() throws IOException {
    if (channel instanceof DuplexChannel duplex && channel.isActive()) {
      SslHandler tls = channel.pipeline().get(SslHandler.class);
      if (tls != null) {
        tls.closeOutbound().awaitUninterruptibly(FAREWELL.toMillis());
      }
      duplex.shutdownOutput().awaitUninterruptibly();
      channel.closeFuture().awaitUninterruptibly(FAREWELL.toMillis());
    }
    Throwable cause = watcher.cause;
    channel.close().awaitUninterruptibly();
    if (cause != null) {
      throw requireNonNull(lost(cause).getCause());
    }
  }

  @Override
  public void abort() {
    // Past any TLS handler, which would first try to say goodbye.
    ChannelHandlerContext first = channel.pipeline().firstContext();
    (first == null ? channel.close() : first.close()).awaitUninterruptibly();
  }

  /** The first failure that the channel saw explains more than a later one. */
  Throwable cause(Throwable latest) {
    Throwable first = watcher.cause;
    return first != null ? first : latest;
  }

  UncheckedIOException lost(Throwable latest) {
    return new UncheckedIOException(Sockets.cannot("send to", endpoint, cause(latest)));
  }
}
