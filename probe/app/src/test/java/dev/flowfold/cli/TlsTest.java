package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TlsTest {
  @TempDir static Path folder;

  /**
   * Runs the manual's own commands, twice, to have an authority that is trusted and one that is
   * not.
   */
  @BeforeAll
  static void makeCertificates() throws Exception {
    Needs.command("openssl");
    String manual = Files.readString(Needs.root().resolve("docs/transports.md"));
    String commands =
        Pattern.compile("```sh\n(openssl.*?)```", Pattern.DOTALL)
            .matcher(manual)
            .results()
            .findFirst()
            .orElseThrow()
            .group(1);
    for (String owner : List.of("ours", "theirs")) {
      Program.output(
          "bash",
          "-ec",
          "cd \"$0\"\n" + commands.replace("hq.example", "localhost"),
          Files.createDirectory(folder.resolve(owner)));
    }
  }

  @Test
  void carriesRecordsBetweenEndsThatProveThemselves() throws Exception {
    try (Program collector = collector()) {
      Cli.succeed(
          "export",
          "-r",
          Traces.sample(),
          files("ours/probe", "ours"),
          "-o",
          "tls://localhost:" + collector.port());
      assertThat(collector.terminate()).isZero();
      assertThat(Cli.flowLines(collector.out()))
          .isEqualTo(Cli.flows("export", "-r", Traces.sample()));
      assertThat(collector.err()).doesNotContain("warning");
    }
  }

  @Test
  void takesNothingUnlessBothEndsAreWhoTheySay() throws Exception {
    try (Program collector = collector()) {
      String byName = "tls://localhost:" + collector.port();
      assertThat(refusal(files("ours/probe", "ours"), "tls://127.0.0.1:" + collector.port()))
          .contains("its certificate is for another name");
      assertThat(refusal(files("ours/probe", "theirs"), byName))
          .contains("not signed by the authority in --tls-ca");
      assertThat(refusal(files("theirs/probe", "ours"), byName))
          .contains("it refused our certificate");
      Cli.run(
          "export",
          "-r",
          Traces.sample(),
          "--retry",
          "1s",
          "--flow-key",
          "ipVersion",
          "-o",
          "tcp://localhost:" + collector.port());
      assertThat(collector.terminate()).isZero();
      assertThat(collector.out()).isEmpty();
    }
  }

  @Test
  void saysWhatIsWrongWithItsFiles() {
    List<Object> mixed =
        List.of(
            "--tls-cert",
            folder.resolve("ours/probe.pem"),
            "--tls-ca",
            folder.resolve("ours/ca.pem"),
            "--tls-key");
    assertThat(refusal(List.of(mixed, folder.resolve("ours/hq.key")), "tls://localhost"))
        .contains("is not the key of the certificate");
    assertThat(refusal(List.of(mixed, folder.resolve("ours/hq.pem")), "tls://localhost"))
        .contains("holds no RSA, EC or Ed25519 private key");
    assertThat(refusal(List.of(mixed, folder.resolve("absent")), "tls://localhost"))
        .contains("no such file");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "genrsa -traditional 2048",
        "ecparam -genkey -name prime256v1",
        "genpkey -algorithm ed25519"
      })
  void readsKeysInTheFormsThatOpensslWritesAlsoAsWindowsSavesThem(
      String generate, @TempDir Path own) throws Exception {
    Program.output(
        "bash",
        "-ec",
        "cd \"$0\"; openssl "
            + generate
            + " >key; openssl req -x509 -key key -subj /CN=localhost >cert;"
            + " { printf '\\xef\\xbb\\xbf'; sed 's/$/\\r/' key; } >saved",
        own);
    List<Object> files =
        List.of(
            "--tls-cert",
            own.resolve("cert"),
            "--tls-key",
            own.resolve("saved"),
            "--tls-ca",
            own.resolve("cert"));
    assertThat(refusal(files, "tls://localhost:" + Program.freePort()))
        .contains("the connection was refused");
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void doesNotWaitForACollectorThatHangsUpAtOnce() throws Exception {
    try (Program collector =
        Program.flowfold("collect", "tcp://127.0.0.1:0", "--allow", "192.0.2.0/24")) {
      for (int tries = 0; tries < 20; tries++) {
        assertThat(refusal(files("ours/probe", "ours"), "tls://localhost:" + collector.port()))
            .contains("cannot connect");
      }
    }
  }

  private static Program collector() throws IOException {
    return Program.flowfold(
        "collect", "tls://127.0.0.1:0", files("ours/hq", "ours"), "--format", "json");
  }

  private static String refusal(List<Object> files, String address) {
    Cli result = Cli.run("export", "-r", Traces.sample(), files, "-o", address);
    assertThat(result.status()).as(result.err()).isOne();
    return result.complaint();
  }

  private static List<Object> files(String end, String authority) {
    return List.of(
        "--tls-cert",
        folder.resolve(end + ".pem"),
        "--tls-key",
        folder.resolve(end + ".key"),
        "--tls-ca",
        folder.resolve(authority + "/ca.pem"));
  }
}
