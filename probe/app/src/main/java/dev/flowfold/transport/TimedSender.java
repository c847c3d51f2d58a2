package dev.flowfold.transport;

import com.sun.jna.Function;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.NativeLong;
import io.netty.channel.Channel;
import io.netty.channel.sctp.SctpChannel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Sends SCTP messages with a lifetime. Neither Netty nor the JDK passes one to the kernel, so this
 * calls Linux's {@code sendmsg} on the channel's own socket, through libsctp.
 */
final class TimedSender {
  private static final int SCTP_PR_SCTP_TTL = 0x10;
  private static final int IPPROTO_SCTP = 132;
  private static final int SCTP_STATUS = 14;
  private static final int STATUS_LENGTH = 256;
  private static final int STATUS_UNACKNOWLEDGED_OFFSET = 12;
  private static final int EINTR = 4;
  private static final int EAGAIN = 11;
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  private final Function sendMessage;
  private final Function getOption;
  private final Channel channel;
  private final int socket;
  private final int ttlMillis;

  private TimedSender(Channel channel, int socket, Duration ttl) {
    this.sendMessage = NativeLibrary.getInstance("libsctp.so.1").getFunction("sctp_sendmsg");
    this.getOption = NativeLibrary.getProcess().getFunction("getsockopt");
    this.channel = channel;
    this.socket = socket;
    this.ttlMillis = (int) Math.min(Integer.MAX_VALUE, ttl.toMillis());
  }

  static TimedSender of(SctpChannel channel, Duration ttl) throws IOException {
    try {
      return new TimedSender(channel, socketOf(channel), ttl);
    } catch (LinkageError e) {
      throw new IOException(
          "it needs Linux with libsctp1, and a temporary folder that allows execution");
    }
  }

  /** Sends a message; or, if the socket's buffer is full, pauses and returns false. */
  boolean trySend(byte[] message, int length) throws IOException {
    Object[] arguments = {
      socket, message, new NativeLong(length), null, 0, 0, SCTP_PR_SCTP_TTL, (short) 0, ttlMillis, 0
    };
    int error = call(sendMessage, arguments);
    if (error == EAGAIN || error == EINTR) {
      LockSupport.parkNanos(PAUSE_NANOS);
    } else if (error != 0) {
      throw new IOException("the association has ended (errno " + error + ")");
    }
    return error == 0;
  }

  /**
   * Waits until all that was sent is acknowledged or abandoned. Linux can leave reliable messages
   * undelivered if an association is closed while abandoned ones are still before them.
   */
  void awaitDelivery(Duration patience) {
    byte[] status = new byte[STATUS_LENGTH];
    long deadline = System.nanoTime() + patience.toNanos();
    while (System.nanoTime() - deadline < 0
        && call(
                getOption,
                new Object[] {socket, IPPROTO_SCTP, SCTP_STATUS, status, new int[] {STATUS_LENGTH}})
            == 0
        && (status[STATUS_UNACKNOWLEDGED_OFFSET] | status[STATUS_UNACKNOWLEDGED_OFFSET + 1]) != 0) {
      LockSupport.parkNanos(10 * PAUSE_NANOS);
      Arrays.fill(status, (byte) 0);
    }
  }

  /**
   * Returns errno, or 0. The call is made on the event loop, which alone closes the socket, so that
   * its number cannot have passed to another file.
   */
  private int call(Function function, Object[] arguments) {
    Callable<Integer> task =
        () ->
            !channel.isOpen() ? -1 : function.invokeInt(arguments) < 0 ? Native.getLastError() : 0;
    return channel.eventLoop().submit(task).syncUninterruptibly().getNow();
  }

  /** The JDK hides a socket's number, so it is found by the association's ports. */
  private static int socketOf(SctpChannel channel) throws IOException {
    String local = Integer.toString(channel.localAddress().getPort());
    String remote = Integer.toString(channel.remoteAddress().getPort());
    Set<String> inodes = new HashSet<>();
    List<String> lines = Files.readAllLines(Path.of("/proc/net/sctp/assocs"));
    List<String> heading = Arrays.asList(lines.get(0).strip().split("\\s+", -1));
    for (String line : lines) {
      String[] cells = line.strip().split("\\s+", -1);
      if (cells[heading.indexOf("LPORT")].equals(local)
          && cells[heading.indexOf("RPORT")].equals(remote)) {
        inodes.add("socket:[" + cells[heading.indexOf("INODE")] + "]");
      }
    }
    try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
      for (Path descriptor : descriptors.toList()) {
        if (inodes.contains(target(descriptor))) {
          return Integer.parseInt(descriptor.getFileName().toString());
        }
      }
    }
    throw new IOException("its socket is not listed under /proc");
  }

  private static String target(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor).toString();
    } catch (IOException e) {
      return "closed meanwhile";
    }
  }
}
