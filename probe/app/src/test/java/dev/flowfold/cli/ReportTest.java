package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  /** Runs in the page, and leaves what it finds in the title. */
  private static final String PROBE =
      """
      <script>
      const first = () => document.querySelector("tbody tr").cells[3].textContent;
      const lost = document.querySelectorAll("th")[3], found = [];
      for (const click of [1, 2]) { lost.click(); found.push(first()); }
      found.push(Math.max(...[...document.querySelectorAll("tbody tr")].map(row => row.cells[3].textContent)));
      found.push([...document.querySelectorAll("svg")].filter(chart => chart.getBoundingClientRect().height > 50).length);
      found.push(document.images.length + performance.getEntriesByType("resource").length);
      document.title = found.join(" ");
      </script>
      """;

  @Test
  void drawsAndSortsInABrowserWithNothingButItself(@TempDir Path folder) throws Exception {
    Path samples = Needs.root().resolve("samples");
    Path near = Files.copy(samples.resolve("near.pcap"), folder.resolve("<img src=x>.pcap"));
    Path page = folder.resolve("delay.html");
    Cli.succeed("owd", near, samples.resolve("far.pcap"), "--report", page);
    assertThat(Files.size(page)).isLessThan(250_000);
    Files.writeString(page, Files.readString(page).replace("</body>", PROBE + "</body>"));
    String shown =
        Program.output(
            "chromium",
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--user-data-dir=" + folder.resolve("profile"),
            System.getProperty("user.name").equals("root") ? List.of("--no-sandbox") : List.of(),
            "--dump-dom",
            page.toUri());
    assertThat(shown)
        .containsPattern("<title>([1-9]\\d*) 0 \\1 6 0</title>")
        .contains("&lt;img src=x&gt;.pcap")
        .doesNotContain("NaN");
  }
}
