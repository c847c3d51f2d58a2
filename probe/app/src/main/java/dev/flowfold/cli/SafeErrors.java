package dev.flowfold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.render.Escapes;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import org.jspecify.annotations.Nullable;

/** Standard error, on which no line can act on the terminal, whatever names it quotes. */
final class SafeErrors extends PrintStream {
  SafeErrors() {
    super(new FileOutputStream(FileDescriptor.err), true, UTF_8);
  }

  @Override
  public void println(@Nullable String line) {
    print(Escapes.forTerminal(String.valueOf(line)) + "\n");
  }
}
