package dev.flowfold.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Writes the man pages and the bash completion from the commands' own options, for the packages.
 */
public final class Manuals {
  private Manuals() {}

  /** Takes the folder to write to. */
  public static void main(String[] args) throws IOException {
    Path folder = Files.createDirectories(Path.of(args[0]));
    CommandLine flowfold = Main.commandLine(Main.COMMANDS);
    Files.writeString(folder.resolve("flowfold.bash"), AutoComplete.bash("flowfold", flowfold));
    Files.writeString(folder.resolve("flowfold.1"), page(flowfold.getCommandSpec()));
    for (CommandLine command : flowfold.getSubcommands().values()) {
      Files.writeString(
          folder.resolve("flowfold-" + command.getCommandName() + ".1"),
          page(command.getCommandSpec()));
    }
  }

  private static String page(CommandSpec command) {
    String name = command.qualifiedName("-");
    List<String> description = List.of(command.usageMessage().description());
    String[] synopsis = command.usageMessage().customSynopsis();
    StringBuilder page = new StringBuilder(".TH " + name.toUpperCase(Locale.ROOT) + " 1\n");
    page.append(".SH NAME\n").append(roff(name + " - " + description.get(0)));
    page.append(".SH SYNOPSIS\n")
        .append(roff(synopsis.length == 0 ? "flowfold COMMAND [OPTIONS]" : synopsis[0]));
    if (description.size() > 2) {
      page.append(".SH EXAMPLES\n.nf\n");
      description.stream()
          .skip(1)
          .filter(line -> !line.isEmpty())
          .forEach(line -> page.append(roff(line.strip())));
      page.append(".fi\n");
    }
    page.append(command.subcommands().isEmpty() ? "" : ".SH COMMANDS\n");
    command
        .subcommands()
        .forEach(
            (word, each) ->
                item(
                    "flowfold-" + word + "(1)",
                    each.getCommandSpec().usageMessage().description()[0],
                    page));
    page.append(".SH OPTIONS\n");
    command
        .positionalParameters()
        .forEach(each -> item(each.paramLabel(), each.description()[0], page));
    command.options().stream()
        .sorted(Comparator.comparingInt(OptionSpec::order))
        .forEach(
            each ->
                item(
                    String.join(", ", each.names())
                        + (each.typeInfo().isBoolean() ? "" : " " + each.paramLabel()),
                    each.description()[0],
                    page));
    return page.append(
            ".SH EXIT STATUS\n"
                + "0 when done or stopped; 1 for a failure or damaged input; 2 for a wrong command"
                + " line.\n")
        .append(".SH SEE ALSO\nThe manual in /usr/share/doc/flowfold.\n")
        .toString();
  }

  private static void item(String term, String meaning, StringBuilder page) {
    page.append(".TP\n.B ").append(roff(term)).append(roff(meaning));
  }

  private static String roff(String line) {
    return "\\&" + line.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq") + "\n";
  }
}
