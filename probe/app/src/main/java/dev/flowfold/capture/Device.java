package dev.flowfold.capture;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.sun.jna.LastErrorException;
import com.sun.jna.NativeLong;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A network interface of this machine.
 *
 * @param index the kernel's number for it; 0 for {@code any}
 * @param hardwareType an ARPHRD_ value, or -1 where it is not known
 * @param mtu or 0 where it is not known
 */
public record Device(String name, int index, int hardwareType, int mtu, boolean up) {
  static final String ANY = "any";
  static final int ETHERNET = 1;
  static final int LOOPBACK = 772;

  private static final int NO_HEADER = 65_534;
  private static final int AF_UNIX = 1;
  private static final int SOCK_DGRAM = 2;
  private static final int NAME_LENGTH = 16;
  private static final int REQUEST_LENGTH = 40;
  private static final int SIOCGIFFLAGS = 0x8913;
  private static final int SIOCGIFMTU = 0x8921;
  private static final int SIOCGIFHWADDR = 0x8927;
  private static final int SIOCGIFINDEX = 0x8933;

  /** Every interface that can be named for a capture. */
  public static List<Device> all() throws IOException {
    if (!isLinux()) {
      return Pcap4jFeed.devices();
    }
    List<Device> devices = new ArrayList<>();
    for (String line : Files.readAllLines(Path.of("/proc/net/dev"), StandardCharsets.ISO_8859_1)) {
      Device device =
          line.contains(":") ? find(line.substring(0, line.lastIndexOf(':')).strip()) : null;
      if (device != null) {
        devices.add(device);
      }
    }
    devices.sort(Comparator.comparingInt(Device::index));
    devices.add(requireNonNull(find(ANY)));
    return devices;
  }

  /** Such as "Ethernet". */
  public String kind() {
    return switch (hardwareType) {
      case ETHERNET -> "Ethernet";
      case LOOPBACK -> "loopback";
      case NO_HEADER -> "raw IP";
      default -> name.equals(ANY) ? "all interfaces" : "other";
    };
  }

  static boolean isLinux() {
    return System.getProperty("os.name").equals("Linux");
  }

  /** The interface as it is now, or null if there is none of that name. */
  static @Nullable Device find(String name) throws IOException {
    if (!isLinux()) {
      return all().stream().filter(device -> device.name.equals(name)).findFirst().orElse(null);
    }
    if (name.equals(ANY)) {
      return new Device(ANY, 0, -1, 0, true);
    }
    byte[] encoded = name.getBytes(UTF_8);
    try {
      return encoded.length < NAME_LENGTH ? ask(name, encoded) : null;
    } catch (LastErrorException e) {
      throw new IOException("cannot look at " + name + ": " + e.getMessage(), e);
    } catch (LinkageError e) {
      throw new IOException(
          "cannot load JNA's native library; it needs a temporary folder that allows execution", e);
    }
  }

  /** Whether its frames begin with an Ethernet header. */
  boolean hasEthernetHeader() {
    return hardwareType == ETHERNET || hardwareType == LOOPBACK;
  }

  private static @Nullable Device ask(String name, byte[] encoded) {
    int socket = Libc.socket(AF_UNIX, SOCK_DGRAM, 0);
    try {
      return new Device(
          name,
          request(socket, SIOCGIFINDEX, encoded).getInt(),
          request(socket, SIOCGIFHWADDR, encoded).getShort() & 0xFFFF,
          request(socket, SIOCGIFMTU, encoded).getInt(),
          (request(socket, SIOCGIFFLAGS, encoded).getShort() & 1) != 0);
    } catch (LastErrorException e) {
      return null;
    } finally {
      Libc.close(socket);
    }
  }

  private static ByteBuffer request(int socket, int request, byte[] name) {
    ByteBuffer ifreq = Libc.struct(REQUEST_LENGTH).put(name);
    Libc.ioctl(socket, new NativeLong(request), Libc.octets(ifreq));
    return ifreq.position(NAME_LENGTH);
  }
}
