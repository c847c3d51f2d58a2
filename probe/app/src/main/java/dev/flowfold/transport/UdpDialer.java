package dev.flowfold.transport;

import dev.flowfold.exporter.Carriage;
import dev.flowfold.fold.IdRules;
import dev.flowfold.ipfix.Message;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFuture;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;

/**
 * Sends datagrams. The socket is not connected, so an ICMP "port unreachable" is never seen; and
 * its port is new for each session, so that a collector takes a restart for a new exporter.
 */
public final class UdpDialer implements Dialer {
  private static final int IPV4_AND_UDP_HEADERS = 28;
  private static final int IPV6_AND_UDP_HEADERS = 48;

  private final Endpoint.Network endpoint;
  private final int mtu;
  private final IdRules.Lossy rules;

  public UdpDialer(Endpoint.Network endpoint, int mtu, IdRules.Lossy rules) {
    this.endpoint = endpoint;
    this.mtu = mtu;
    this.rules = rules;
  }

  @Override
  public boolean redials() {
    return true;
  }

  @Override
  public Link open(long epochSeconds) throws IOException {
    InetSocketAddress collector = Sockets.resolve(endpoint).get(0);
    ChannelFuture bound =
        new Bootstrap()
            .group(Sockets.sendingLoop())
            .channel(NioDatagramChannel.class)
            .handler(new Setup(ChannelLink::watch))
            .bind(0)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      throw Sockets.cannot("send to", endpoint, bound.cause());
    }
    int headers =
        collector.getAddress() instanceof Inet4Address
            ? IPV4_AND_UDP_HEADERS
            : IPV6_AND_UDP_HEADERS;
    Carriage carriage =
        new Carriage(rules, mtu - headers, Message.MAX_LENGTH - IPV4_AND_UDP_HEADERS, false);
    return new ChannelLink(bound.channel(), endpoint, carriage) {
      @Override
      Object wrap(ByteBuf message) {
        return new DatagramPacket(message, collector);
      }
    };
  }
}
