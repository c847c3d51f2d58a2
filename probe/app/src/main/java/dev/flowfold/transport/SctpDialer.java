package dev.flowfold.transport;

import dev.flowfold.exporter.Carriage;
import dev.flowfold.fold.IdRules;
import dev.flowfold.ipfix.Message;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.sctp.SctpChannel;
import io.netty.channel.sctp.SctpChannelOption;
import io.netty.channel.sctp.SctpMessage;
import io.netty.channel.sctp.nio.NioSctpChannel;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Connects over SCTP. Everything goes in order on one stream: streams are not ordered against each
 * other, so on a second one a withdrawal could overtake the records that use its id.
 */
public final class SctpDialer implements Dialer {
  /** IPv6, the common header and one DATA chunk's. */
  private static final int HEADERS = 40 + 12 + 16;

  /** How long a closing association has to deliver what is still unacknowledged. */
  private static final int LINGER_SECONDS = 30;

  private final Endpoint.Network endpoint;
  private final int mtu;
  private final @Nullable Duration recordTtl;

  /** With a time to live, Data Records are only partially reliable (RFC 3758). */
  public SctpDialer(Endpoint.Network endpoint, int mtu, @Nullable Duration recordTtl) {
    this.endpoint = endpoint;
    this.mtu = mtu;
    this.recordTtl = recordTtl;
  }

  /** Throws a sentence that says what to install or load, if this machine has no SCTP. */
  static void checkSupport(Endpoint.Network endpoint) throws IOException {
    try {
      com.sun.nio.sctp.SctpChannel.open().close();
    } catch (IOException | UnsupportedOperationException | LinkageError e) {
      throw new IOException(
          "cannot use "
              + endpoint
              + ": this machine has no SCTP; install libsctp1 (lksctp-tools) and load the kernel's"
              + " module with 'modprobe sctp'",
          e);
    }
  }

  @Override
  public void check() throws IOException {
    checkSupport(endpoint);
  }

  @Override
  public boolean redials() {
    return true;
  }

  @Override
  public Link open(long epochSeconds) throws IOException {
    Bootstrap bootstrap =
        new Bootstrap()
            .channel(NioSctpChannel.class)
            .option(SctpChannelOption.SCTP_NODELAY, true)
            .handler(new Setup(ChannelLink::watch));
    Channel channel = Sockets.connect(bootstrap, endpoint);
    // An abandoned message is lost whole, so one that may be is kept to a single packet.
    int length = recordTtl == null ? Message.MAX_LENGTH : mtu - HEADERS;
    Carriage carriage =
        new Carriage(new IdRules.Reliable(), length, Message.MAX_LENGTH, recordTtl != null);
    return new SctpLink(channel, carriage);
  }

  private final class SctpLink extends ChannelLink {
    private final @Nullable TimedSender timed;

    SctpLink(Channel channel, Carriage carriage) throws IOException {
      super(channel, endpoint, carriage);
      try {
        timed = recordTtl == null ? null : TimedSender.of((SctpChannel) channel, recordTtl);
      } catch (IOException e) {
        abort();
        throw Sockets.cannot("use --record-ttl with", endpoint, e);
      }
    }

    @Override
    Object wrap(ByteBuf message) {
      return new SctpMessage(0, 0, message);
    }

    @Override
    public void send(byte[] message, int length, boolean expendable) {
      if (timed == null || !expendable) {
        super.send(message, length, false);
        return;
      }
      try {
        do {
          checkOpen();
        } while (!timed.trySend(message, length));
      } catch (IOException e) {
        throw lost(e);
      }
    }

    /** The kernel goes on delivering after a close, but only a linger keeps us here to know it. */
    @Override
    public void close() throws IOException {
      if (timed != null) {
        timed.awaitDelivery(Duration.ofSeconds(LINGER_SECONDS));
      }
      super.close();
    }
  }
}
