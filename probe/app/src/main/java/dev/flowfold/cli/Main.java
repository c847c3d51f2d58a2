package dev.flowfold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Spelling;
import dev.flowfold.render.Escapes;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;

/** The {@code flowfold} command. */
@Command(
    name = "flowfold",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    synopsisSubcommandLabel = "COMMAND",
    description = {
      "Meters packets into IPFIX, and folds what repeats by RFC 5473.",
      "",
      "  flowfold export -r web.pcap -o web.ipfix",
      "  flowfold collect web.ipfix --format json",
      ""
    },
    footer = "%n'flowfold COMMAND --help' tells more.")
public final class Main {
  static final int SUCCESS = 0;
  static final int FAILURE = 1;
  static final int WRONG_COMMAND_LINE = 2;

  private static final List<String> COMMANDS = List.of("export", "relay", "collect", "inspect");

  private Main() {}

  public static void main(String[] args) {
    StopRequest stop = new StopRequest();
    Signals signals = new Signals(stop);
    int status = FAILURE;
    try {
      status = run(args, new FileOutputStream(FileDescriptor.out), stop);
    } finally {
      signals.finished(status);
    }
    System.exit(status);
  }

  /** Runs a command line, with data going to {@code out} and all else to {@link System#err}. */
  static int run(String[] args, OutputStream out, StopRequest stop) {
    if (args.length > 0 && args[0].equals("help")) {
      return run(
          args.length > 1 ? new String[] {args[1], "--help"} : new String[] {"--help"}, out, stop);
    }
    CommandLine line = new CommandLine(new Main());
    // Reading a command's annotations takes a while, so only the one that is named is read.
    boolean named = args.length > 0 && COMMANDS.contains(args[0]);
    for (String name : named ? List.of(args[0]) : COMMANDS) {
      line.addSubcommand(name, job(name));
    }
    Quantities.register(line);
    line.setExpandAtFiles(false).setOut(new PrintWriter(out, true, UTF_8));
    CommandLine current = named ? requireNonNull(line.getSubcommands().get(args[0])) : line;
    try {
      CommandLine.ParseResult parsed = line.parseArgs(args);
      if (CommandLine.printHelpIfRequested(parsed)) {
        return SUCCESS;
      }
      if (!parsed.hasSubcommand()) {
        line.usage(System.err);
        return WRONG_COMMAND_LINE;
      }
      return ((Job) parsed.subcommand().commandSpec().userObject()).execute(out, stop);
    } catch (ParameterException e) {
      return wrong(explain(e), current);
    } catch (UsageException e) {
      return wrong(String.valueOf(e.getMessage()), current);
    }
  }

  static void complain(String sentence) {
    System.err.println("flowfold: " + Escapes.forTerminal(sentence));
  }

  private static Job job(String name) {
    return switch (name) {
      case "export" -> new ExportCommand();
      case "relay" -> new RelayCommand();
      case "collect" -> new CollectCommand();
      default -> new InspectCommand();
    };
  }

  static String explain(ParameterException e) {
    String sentence = String.valueOf(e.getMessage());
    Matcher quoted = Pattern.compile("'([^']*)'").matcher(sentence);
    if (e instanceof CommandLine.UnmatchedArgumentException && quoted.find()) {
      return unmatched(quoted.group(1), e.getCommandLine().getCommandSpec());
    }
    return Character.toLowerCase(sentence.charAt(0)) + sentence.substring(1);
  }

  private static String unmatched(String word, CommandLine.Model.CommandSpec command) {
    if (word.startsWith("-")) {
      String name = word.replaceAll("=.*", "");
      List<String> names =
          command.options().stream().map(CommandLine.Model.OptionSpec::longestName).toList();
      return "unknown option '" + name + "'; did you mean " + Spelling.nearest(name, names) + "?";
    }
    if (command.parent() == null) {
      return "unknown command '"
          + word
          + "'; did you mean "
          + Spelling.nearest(word, COMMANDS)
          + "?";
    }
    return "unexpected argument '"
        + word
        + "'"
        + (command.name().equals("export") ? "; a capture goes after -r" : "");
  }

  private static int wrong(String sentence, CommandLine command) {
    boolean hasRemedy = sentence.contains("; ");
    complain(
        sentence
            + (hasRemedy ? "" : "; see '" + command.getCommandSpec().qualifiedName() + " --help'"));
    return WRONG_COMMAND_LINE;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"flowfold " + (version == null ? "(not packaged)" : version)};
    }
  }
}
