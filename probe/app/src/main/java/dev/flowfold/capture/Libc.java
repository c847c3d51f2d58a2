package dev.flowfold.capture;

import com.sun.jna.LastErrorException;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** The few calls of Linux's C library that the packet ring needs. Each failure throws its errno. */
final class Libc {
  static final int EPERM = 1;
  static final int EACCES = 13;

  static {
    Native.register(Libc.class, Platform.C_LIBRARY_NAME);
  }

  private Libc() {}

  static native int socket(int domain, int type, int protocol) throws LastErrorException;

  static native int bind(int socket, byte[] address, int length) throws LastErrorException;

  static native int setsockopt(int socket, int level, int name, byte[] value, int length)
      throws LastErrorException;

  static native int getsockopt(int socket, int level, int name, int[] value, int[] length)
      throws LastErrorException;

  static native int ioctl(int socket, NativeLong request, byte[] argument)
      throws LastErrorException;

  static native Pointer mmap(
      @Nullable Pointer address,
      NativeLong length,
      int protection,
      int flags,
      int file,
      NativeLong offset)
      throws LastErrorException;

  static native int munmap(Pointer address, NativeLong length);

  /** Returns -1 when a signal ends the wait. */
  static native int poll(Pointer descriptors, NativeLong count, int timeoutMillis);

  static native int close(int file);

  @SuppressWarnings("ByteBufferBackingArray") // It comes from struct().
  static byte[] octets(ByteBuffer struct) {
    return struct.array();
  }

  /** A C structure of that many octets, to be filled in. */
  static ByteBuffer struct(int length) {
    return ByteBuffer.allocate(length).order(ByteOrder.nativeOrder());
  }
}
