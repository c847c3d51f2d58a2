package dev.flowfold.file;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Says why a file could not be used, and what to do about it. */
public final class Reasons {
  private Reasons() {}

  /** A failure such as "cannot write out.ipfix: the disk is full; …". */
  public static IOException cannot(String verb, String name, IOException cause) {
    return new IOException("cannot " + verb + " " + name + ": " + of(cause), cause);
  }

  private static String of(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "there is no such file or folder; check the path";
    }
    if (e instanceof AccessDeniedException) {
      return "permission is denied; check its owner and mode";
    }
    String reason = e instanceof FileSystemException file ? file.getReason() : e.getMessage();
    if (reason == null || reason.isEmpty()) {
      return e.getClass().getSimpleName();
    }
    if (reason.startsWith("No space left")) {
      return "the disk is full; free some space or write elsewhere";
    }
    if (reason.startsWith("Is a directory")) {
      return "it is a folder; name a file";
    }
    return Character.toLowerCase(reason.charAt(0)) + reason.substring(1);
  }
}
