package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Json;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.TwoPoints;
import dev.flowfold.testing.Wire;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What must not pass for loss, or for delay. */
class DelayFaultsTest {
  private static final long MS = TwoPoints.MILLI;

  @TempDir Path folder;
  private final TwoPoints path = new TwoPoints();

  @Test
  void aProbesDowntimeIsNotLoss() throws Exception {
    List<Path> files = path.steady(3000, 10 * MS, time -> time).write(folder);
    List<byte[]> sessions = new ArrayList<>();
    for (String when : List.of("<2023-11-14T22:13:21.3", ">2023-11-14T22:13:21.6")) {
      sessions.add(
          Cli.succeed(
                  "export",
                  "-r",
                  files.get(1),
                  "--records",
                  "owd",
                  "--select",
                  "match:observationTimeNanoseconds" + when,
                  "--plain",
                  "-o",
                  "-")
              .bytes());
    }
    String stats =
        Cli.succeed(
                "owd",
                files.get(0),
                Files.write(folder.resolve("b"), Wire.join(sessions.get(0), sessions.get(1))),
                "--stats",
                "-")
            .out();
    assertThat(Json.number(stats, "legs.0.lostPackets")).isZero();
    assertThat(Json.number(stats, "legs.0.outsidePackets")).isEqualTo(2 * 301);
  }

  @Test
  void reportsThatComeAfterTheLatenessAreNotLoss() throws Exception {
    List<Path> files = path.steady(900, 10 * MS, time -> time).write(folder);
    try (Program owd =
        Program.flowfold(
            "owd",
            files.get(0),
            "tcp://127.0.0.1:0",
            "--lateness",
            "2s",
            "--window",
            "50ms",
            "--interval",
            "100ms",
            "--stats",
            folder.resolve("stats"))) {
      owd.awaitText("22:13:20.800 UTC");
      Cli.succeed("export", "-r", files.get(1), "--records", "owd", "-o", owd.address());
      assertThat(owd.terminate()).isZero();
      assertThat(owd.err()).contains("lengthen --lateness");
    }
    assertThat(Json.number(folder.resolve("stats"), "legs.0.lostPackets")).isZero();
  }

  @Test
  void aDuplicateIsAmbiguousForAWholeWindowAfterItsTwin() throws Exception {
    String frame = path.frame(true);
    path.steady(6000, MS, time -> time)
        .add(frame, 3000 * MS, 4500 * MS)
        .add(frame, null, 5100 * MS);
    assertThat(
            Json.number(
                Cli.succeed("owd", path.write(folder), "--stats", "-").out(),
                "legs.0.ambiguousPackets"))
        .isEqualTo(2);
  }

  @Test
  void warnsOfAClockThatStepsPastTheWindow() throws Exception {
    assertThat(
            Cli.succeed(
                    "owd",
                    path.steady(900, MS, time -> time < 300 * MS ? time : time + 200 * MS)
                        .write(folder),
                    "--window",
                    "100ms")
                .err())
        .contains("may not be real", "clocks may disagree");
  }

  @Test
  void exportsAnIntervalInWhichAllWasLost() throws Exception {
    for (long sent = 0; sent < 3000 * MS; sent += 100 * MS) {
      path.add(path.frame(true), sent, sent / (1000 * MS) == 1 ? null : sent + MS);
    }
    Cli.succeed("owd", path.write(folder), "--interval", "1s", "-o", folder.resolve("out"));
    assertThat(
            Cli.rows(
                "pathDelayMaxDeltaMicroseconds droppedPacketDeltaCount",
                "collect",
                folder.resolve("out")))
        .containsExactlyInAnyOrder("1000 0", "null 10", "1000 0");
  }

  @Test
  void reportsLeftOutOnPurposeExcuseNoLoss() throws Exception {
    for (long sent = 0; sent < 1000 * MS; sent += MS) {
      path.add(path.frame(true), sent, sent % (20 * MS) == 10 * MS ? null : sent + MS)
          .add(path.frame(false), sent + MS, sent);
    }
    List<Path> reports = List.of(folder.resolve("a"), folder.resolve("b"));
    List<Path> captures = path.write(folder);
    for (int side = 0; side < 2; side++) {
      Cli.succeed(
          "export",
          "-r",
          captures.get(side),
          "--records",
          "owd",
          "--select-flows",
          "match:sourceAddress=" + Frames.CLIENT,
          "-o",
          reports.get(side));
    }
    assertThat(Json.number(Cli.succeed("owd", reports, "--stats", "-").out(), "legs.0.lostPackets"))
        .isEqualTo(50);
  }

  @Test
  void countsTheOvertakenPacketOnceHoweverTheClocksStand() throws Exception {
    for (long offset : List.of(0L, -50 * MS, 50 * MS)) {
      TwoPoints points = new TwoPoints();
      for (long sent = 100 * MS; sent < 300 * MS; sent += MS) {
        long delay = sent == 200 * MS ? 15_500_000 : 10 * MS;
        points
            .add(points.frame(true), sent, sent + delay + offset)
            .add(points.frame(false), sent + 10 * MS, sent + offset);
      }
      String stats = Cli.succeed("owd", points.write(folder), "--stats", "-").out();
      assertThat(
              Json.number(stats, "paths.0.reorderedPackets")
                  + Json.number(stats, "paths.1.reorderedPackets"))
          .isOne();
    }
  }

  @Test
  void aSummaryStaysInItsIntervalWhenAggregated() throws Exception {
    Path out = folder.resolve("out");
    Cli.succeed(
        "owd", path.steady(900, MS, time -> time).write(folder), "--interval", "1s", "-o", out);
    assertThat(
            Cli.rows(
                "packetDeltaCount",
                "collect",
                out,
                "--aggregate",
                "none",
                "--interval",
                "1s",
                "--distribute",
                "uniform"))
        .containsExactly("1800");
  }
}
