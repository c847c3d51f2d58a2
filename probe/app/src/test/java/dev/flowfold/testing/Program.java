package dev.flowfold.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** Another process, whose output is kept in files. Closing it kills it. */
public final class Program implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  public final Process process;
  private final Path out;
  private final Path err;

  private Program(List<String> command, boolean pipesOutput) throws IOException {
    out = Files.createTempFile("flowfold-test", ".out");
    err = Files.createTempFile("flowfold-test", ".err");
    ProcessBuilder builder = new ProcessBuilder(command).redirectError(err.toFile());
    process = (pipesOutput ? builder : builder.redirectOutput(out.toFile())).start();
  }

  /** Starts an installed program, or the one at a path. */
  public static Program start(String name, Object... arguments) throws IOException {
    return new Program(
        words(List.of(name.contains("/") ? name : Needs.command(name)), arguments), false);
  }

  /** Runs a program that must succeed, and returns its standard output. */
  public static String output(String name, Object... arguments) throws Exception {
    try (Program program = start(name, arguments)) {
      program.process.getOutputStream().close();
      assertThat(program.await()).as("%s: %s%s", name, program.out(), program.err()).isZero();
      return program.out();
    }
  }

  /** Runs the independent reader of the shared material, which must find nothing wrong. */
  public static String audit(Object... arguments) throws Exception {
    return output("python3", Needs.shared("tools/ipfix_audit.py"), Arrays.asList(arguments));
  }

  public static Program flowfold(Object... arguments) throws IOException {
    return new Program(words(flowfoldCommand(), arguments), false);
  }

  /** The caller reads its standard output from {@link #process}. */
  public static Program flowfoldPiped(Object... arguments) throws IOException {
    return new Program(words(flowfoldCommand(), arguments), true);
  }

  public static List<String> flowfoldCommand() {
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "@" + Needs.root().resolve("probe-native-config/jvm.options"),
        "-XX:TieredStopAtLevel=1",
        "-Xmx256m",
        // The product has this from its jar's manifest.
        "--enable-native-access=ALL-UNNAMED",
        "-cp",
        System.getProperty("java.class.path"),
        "dev.flowfold.cli.Main");
  }

  /** Flattens lists, and turns all else into text. */
  public static List<String> words(List<String> first, Object... arguments) {
    List<String> words = new ArrayList<>(first);
    for (Object argument : arguments) {
      words.addAll(
          argument instanceof List<?> list
              ? words(List.of(), list.toArray())
              : List.of(argument.toString()));
    }
    return words;
  }

  public static void until(String what, Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!condition.call()) {
      assertThat(deadline - System.nanoTime()).as("waiting until " + what).isPositive();
      Thread.sleep(20);
    }
  }

  /** A loopback port that was free a moment ago, for TCP and UDP. */
  public static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  public String out() throws IOException {
    return new String(Files.readAllBytes(out), UTF_8);
  }

  public String err() throws IOException {
    return new String(Files.readAllBytes(err), UTF_8);
  }

  public Program awaitText(String text) throws Exception {
    until(text, () -> !process.isAlive() || (out() + err()).contains(text));
    assertThat(out() + err()).contains(text);
    return this;
  }

  /** The address on which flowfold says that it listens. */
  public String address() throws Exception {
    awaitText("Listening on");
    return Pattern.compile("Listening on (\\S+)\\.")
        .matcher(err())
        .results()
        .findFirst()
        .orElseThrow()
        .group(1);
  }

  public int port() throws Exception {
    return Integer.parseInt(address().replaceAll(".*:", ""));
  }

  public int await() throws InterruptedException {
    assertThat(process.waitFor(290, TimeUnit.SECONDS)).as("the program ends").isTrue();
    return process.exitValue();
  }

  /** Sends SIGTERM, and returns the exit status. */
  public int terminate() throws InterruptedException {
    process.toHandle().destroy();
    return await();
  }

  @Override
  public void close() throws IOException {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
    Files.deleteIfExists(out);
    Files.deleteIfExists(err);
  }
}
