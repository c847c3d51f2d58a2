package dev.flowfold.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A network namespace with a silent veth pair: what is sent on {@code out} arrives on {@code in}.
 */
public final class Namespace implements AutoCloseable {
  private static final AtomicInteger SERIAL = new AtomicInteger();

  private final String name =
      "flowfold-test-" + ProcessHandle.current().pid() + "-" + SERIAL.incrementAndGet();

  public Namespace() throws Exception {
    Needs.require(System.getProperty("user.name").equals("root"), "network namespaces need root");
    Program.output("ip", "netns", "add", name);
    shell("echo 1 >/proc/sys/net/ipv6/conf/default/disable_ipv6; ip link set lo up");
    addPair();
  }

  public void addPair() throws Exception {
    shell("ip link add in type veth peer name out; ip link set in up; ip link set out up");
  }

  public String shell(String script, Object... arguments) throws Exception {
    return Program.output(
        "ip", "netns", "exec", name, "bash", "-ec", script, "bash", Arrays.asList(arguments));
  }

  public Program start(Object... command) throws IOException {
    return Program.start("ip", "netns", "exec", name, Arrays.asList(command));
  }

  /** Starts a live export, and waits until it captures. */
  public Program probe(Object... options) throws Exception {
    return start(Program.flowfoldCommand(), "export", Arrays.asList(options))
        .awaitText("Capturing on");
  }

  /** Sends a capture of the tests' own making. */
  public void replay(Path capture) throws Exception {
    shell("\"$1\" --topspeed -i out \"$2\"", Needs.command("tcpreplay"), capture);
  }

  @Override
  public void close() throws Exception {
    Program.output("ip", "netns", "delete", name);
  }
}
