package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Program;
import java.nio.file.Path;

/** The other readers of IPFIX files. */
final class Readers {
  private Readers() {}

  /** Checks that each reads the file without a complaint. */
  static void accept(Path file) throws Exception {
    try (Program dump = Program.start("ipfixDump", "--in", file, "--out", "/dev/null");
        Program tshark =
            Program.start(
                "tshark",
                "-n",
                "-r",
                file,
                "-Y",
                "_ws.malformed || _ws.expert.severity >= warning",
                "-T",
                "fields",
                "-e",
                "_ws.expert.message")) {
      Program.audit("check", file);
      assertThat(dump.await()).as(dump.err()).isZero();
      assertThat(dump.err()).isEmpty();
      assertThat(tshark.await()).as(tshark.err()).isZero();
      assertThat(tshark.out()).isEmpty();
    }
  }
}
