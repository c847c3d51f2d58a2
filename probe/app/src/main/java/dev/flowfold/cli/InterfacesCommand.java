package dev.flowfold.cli;

import dev.flowfold.capture.Device;
import dev.flowfold.file.Output;
import dev.flowfold.render.Escapes;
import dev.flowfold.render.Grid;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;

/** Lists what can be captured. */
@Command(
    name = "interfaces",
    customSynopsis = "flowfold interfaces",
    description = {"List the interfaces that 'export -i' can capture.", ""})
final class InterfacesCommand extends Job {
  @Override
  void run(Invocation run) throws IOException {
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("name", "state", "kind", "index", "mtu")));
    for (Device device : Device.all()) {
      rows.add(
          List.of(
              Escapes.forTerminal(device.name()),
              device.up() ? "up" : "down",
              device.kind(),
              device.index() == 0 ? "" : Integer.toString(device.index()),
              device.mtu() == 0 ? "" : Integer.toString(device.mtu())));
    }
    Grid.print(rows, Output.standard(run.standardOutput()));
  }
}
