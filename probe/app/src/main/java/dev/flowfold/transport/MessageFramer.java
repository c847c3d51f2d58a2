package dev.flowfold.transport;

import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.Message;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.sctp.SctpMessage;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a connection's octets into messages, however they arrive, and tells the inbox of them and of
 * the connection's end. Each SCTP stream is cut by itself.
 */
final class MessageFramer extends ChannelInboundHandlerAdapter {
  /** Of SCTP's streams, only so many may be inside a message at once. */
  private static final int MAX_PARTIAL = 4;

  private static final int LENGTH_END = 4;

  /** A message of which the first octets have come. */
  private static final class Partial {
    byte[] message = new byte[LENGTH_END];
    int filled;
  }

  private final Map<Integer, Partial> partial = new HashMap<>();
  private final Peer peer;
  private final Inbox inbox;
  private @Nullable String fault;
  private boolean refused;

  MessageFramer(Peer peer, Inbox inbox) {
    this.peer = peer;
    this.inbox = inbox;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object read) {
    try {
      if (read instanceof SctpMessage sctp) {
        cut(sctp.content(), sctp.streamIdentifier());
      } else {
        cut((ByteBuf) read, 0);
      }
    } catch (MalformedMessageException e) {
      fail(context, String.valueOf(e.getMessage()));
    } finally {
      ReferenceCountUtil.release(read);
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    inbox.put(
        new Arrival.Closed(
            peer, fault == null && !partial.isEmpty() ? "it ended inside a message" : fault));
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof IOException && !(cause instanceof SSLException)) {
      // An exporter that is killed resets its connection, which is only its end.
      Sockets.close(context.channel());
    } else if (cause instanceof SSLException || cause.getCause() instanceof SSLException) {
      refuse(context, Sockets.explain(cause));
    } else {
      fail(context, Sockets.explain(cause));
    }
  }

  private void cut(ByteBuf data, int stream) throws MalformedMessageException {
    while (data.isReadable() && fault == null) {
      Partial next = partial.computeIfAbsent(stream, key -> new Partial());
      if (partial.size() > MAX_PARTIAL) {
        throw new MalformedMessageException(0, "too many streams have half a message");
      }
      int taken = Math.min(data.readableBytes(), next.message.length - next.filled);
      data.readBytes(next.message, next.filled, taken);
      next.filled += taken;
      if (next.filled == LENGTH_END && next.message.length == LENGTH_END) {
        Message.checkHeader(next.message);
        next.message = Arrays.copyOf(next.message, Message.length(next.message));
      } else if (next.filled == next.message.length) {
        partial.remove(stream);
        inbox.put(new Arrival.Received(peer, next.message, stream));
      }
    }
  }

  private void refuse(ChannelHandlerContext context, String reason) {
    if (!refused) {
      refused = true;
      inbox.put(new Arrival.Refused(peer, reason));
    }
    Sockets.close(context.channel());
  }

  private void fail(ChannelHandlerContext context, String reason) {
    fault = fault == null ? reason : fault;
    Sockets.close(context.channel());
  }
}
