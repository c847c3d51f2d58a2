package dev.flowfold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Spelling;
import dev.flowfold.render.Escapes;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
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

  static final List<String> COMMANDS =
      List.of("export", "relay", "collect", "owd", "inspect", "interfaces");

  /** The journal adds the time and the name itself, and takes a line's priority from its start. */
  private static final boolean TO_JOURNAL = isJournal(System.getenv("JOURNAL_STREAM"));

  private Main() {}

  public static void main(String[] args) {
    System.setErr(new SafeErrors());
    if (TO_JOURNAL) {
      System.setProperty("org.slf4j.simpleLogger.warnLevelString", "<4>warning:");
    }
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
  static int run(String[] given, OutputStream out, StopRequest stop) {
    boolean asksAll = given.length > 0 && given[0].equals("help");
    String[] args =
        !asksAll
            ? given
            : given.length > 1 ? new String[] {given[1], "--help"} : new String[] {"--help"};
    // Reading a command's annotations takes a while, so only the one that is named is read.
    boolean named = args.length > 0 && COMMANDS.contains(args[0]);
    CommandLine line =
        commandLine(named ? List.of(args[0]) : COMMANDS).setOut(new PrintWriter(out, true, UTF_8));
    CommandLine current = named ? requireNonNull(line.getSubcommands().get(args[0])) : line;
    try {
      CommandLine.ParseResult parsed = line.parseArgs(args);
      if (named && current.isUsageHelpRequested()) {
        HelpGroups.install(current, !asksAll);
      }
      if (CommandLine.printHelpIfRequested(parsed)) {
        return SUCCESS;
      }
      if (!parsed.hasSubcommand()) {
        line.usage(System.err);
        return WRONG_COMMAND_LINE;
      }
      return execute(configured(parsed.subcommand(), args), out, stop);
    } catch (ParameterException e) {
      return wrong(explain(e), current);
    } catch (UsageException e) {
      return wrong(String.valueOf(e.getMessage()), current);
    }
  }

  static CommandLine commandLine(List<String> commands) {
    CommandLine line = new CommandLine(new Main());
    for (String name : commands) {
      line.addSubcommand(name, job(name));
    }
    Quantities.register(line);
    return line.setExpandAtFiles(false);
  }

  /** The command as it is with its configuration file's settings, if it names one. */
  private static CommandLine.ParseResult configured(CommandLine.ParseResult given, String[] args) {
    if (!given.hasMatchedOption(ServiceFlags.CONFIG)) {
      return given;
    }
    List<String> name = List.of(args[0]);
    CommandLine blank = new CommandLine(job(args[0]));
    Quantities.register(blank);
    List<String> all = new ArrayList<>(List.of(args));
    all.addAll(
        1, Settings.arguments(given.matchedOption(ServiceFlags.CONFIG).getValue(), given, blank));
    return commandLine(name).parseArgs(all.toArray(new String[0])).subcommand();
  }

  private static int execute(CommandLine.ParseResult command, OutputStream out, StopRequest stop) {
    int status = ((Job) command.commandSpec().userObject()).execute(out, stop);
    if (status == SUCCESS && command.matchedOptionValue(ServiceFlags.CHECK, false)) {
      new PrintWriter(out, false, UTF_8).append(Settings.effective(command.commandSpec())).flush();
    }
    return status;
  }

  static void complain(String sentence) {
    System.err.println((TO_JOURNAL ? "<3>" : "flowfold: ") + Escapes.forTerminal(sentence));
  }

  /** The variable is inherited, so it counts only if it names our own standard error. */
  private static boolean isJournal(@Nullable String stream) {
    try {
      return stream != null
          && stream.endsWith(":" + Files.getAttribute(Path.of("/proc/self/fd/2"), "unix:ino"));
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }

  private static Job job(String name) {
    return switch (name) {
      case "export" -> new ExportCommand();
      case "relay" -> new RelayCommand();
      case "collect" -> new CollectCommand();
      case "owd" -> new OwdCommand();
      case "inspect" -> new InspectCommand();
      default -> new InterfacesCommand();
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
    if (!command.subcommands().isEmpty()) {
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
