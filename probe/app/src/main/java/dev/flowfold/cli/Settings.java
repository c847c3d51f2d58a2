package dev.flowfold.cli;

import dev.flowfold.ipfix.Spelling;
import dev.flowfold.render.Escapes;
import dev.flowfold.render.Figures;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/** Turns a configuration file into arguments, and a command's options back into such a file. */
final class Settings {
  /** The name, in a file, of what the command line gives without one. */
  private static final String SOURCE = "source";

  private static final Set<String> COMMAND_LINE_ONLY =
      Set.of(ServiceFlags.CONFIG, ServiceFlags.CHECK, "--help", "--list-fields");
  private static final Set<String> YES = Set.of("", "true", "yes", "on", "1");
  private static final Set<String> NO = Set.of("false", "no", "off", "0");

  private Settings() {}

  /**
   * The file's settings as arguments, but for those that the command line has given.
   *
   * @param blank the same command with nothing parsed, on which each value is tried
   */
  static List<String> arguments(Path file, CommandLine.ParseResult given, CommandLine blank) {
    List<String> arguments = new ArrayList<>();
    int sources = 0;
    for (ConfigFile.Setting setting : ConfigFile.read(file)) {
      if (plain(setting.name()).equals(SOURCE)
          && !blank.getCommandSpec().positionalParameters().isEmpty()) {
        if (given.matchedPositionals().isEmpty()) {
          arguments.add(sources++, setting.value());
        }
        continue;
      }
      OptionSpec option = option(setting, blank);
      String argument = option.longestName() + "=" + value(setting, option);
      try {
        blank.parseArgs(argument);
      } catch (ParameterException e) {
        throw new UsageException(setting.place() + ": " + Main.explain(e).replace("'--", "'"));
      }
      if (!given.hasMatchedOption(option.longestName())) {
        arguments.add(argument);
      }
    }
    // Ends an option of many values, which would take in the command line's own first source.
    arguments.add(ServiceFlags.CONFIG + "=" + file);
    return arguments;
  }

  /** Every setting of a parsed command; those that are not set are comments. */
  static String effective(CommandSpec command) {
    StringBuilder text = new StringBuilder();
    command.positionalParameters().forEach(sources -> lines(SOURCE, sources, text));
    command.options().stream()
        .filter(option -> !COMMAND_LINE_ONLY.contains(option.longestName()))
        .sorted(Comparator.comparingInt(OptionSpec::order))
        .forEach(option -> lines(option.longestName().substring(2), option, text));
    return inStageOrder(text.toString(), command);
  }

  /** Selectors and the aggregation act in the order given, so their lines must keep it. */
  private static String inStageOrder(String text, CommandSpec command) {
    List<String> lines = new ArrayList<>(text.lines().toList());
    for (CommandSpec mixin : command.mixins().values()) {
      if (mixin.userObject() instanceof StageFlags stages
          && stages.key != null
          && !stages.selectors.isEmpty()) {
        String aggregate =
            lines.stream().filter(line -> line.startsWith("aggregate =")).findFirst().orElseThrow();
        lines.remove(aggregate);
        int first =
            lines.indexOf(
                lines.stream()
                    .filter(line -> line.startsWith("select-flows ="))
                    .findFirst()
                    .orElseThrow());
        lines.add(first + stages.selectorsBefore(), aggregate);
      }
    }
    return String.join("\n", lines) + "\n";
  }

  private static void lines(String name, ArgSpec spec, StringBuilder text) {
    Object value = spec.getValue();
    List<?> values =
        value instanceof List<?> list ? list : value == null ? List.of() : List.of(value);
    if (values.isEmpty()) {
      text.append("# ").append(name).append(" =\n");
    }
    boolean rate = Arrays.stream(spec.converters()).anyMatch(Quantities.Rate.class::isInstance);
    for (Object each : values) {
      String shown =
          each instanceof Duration duration
              ? Figures.duration(duration)
              : each + (rate ? "bit" : "");
      text.append(name)
          .append(" = ")
          .append(ConfigFile.quoted(Escapes.forTerminal(shown)))
          .append('\n');
    }
  }

  private static OptionSpec option(ConfigFile.Setting setting, CommandLine command) {
    List<String> names = new ArrayList<>();
    for (OptionSpec option : command.getCommandSpec().options()) {
      if (!COMMAND_LINE_ONLY.contains(option.longestName())) {
        names.add(option.longestName().substring(2));
        if (Arrays.stream(option.names())
            .anyMatch(name -> plain(name).equals(plain(setting.name())))) {
          return option;
        }
      }
    }
    throw new UsageException(
        setting.place()
            + ": '"
            + setting.name()
            + "' is not a setting of "
            + command.getCommandName()
            + "; did you mean "
            + Spelling.nearest(setting.name(), names)
            + "?");
  }

  private static String value(ConfigFile.Setting setting, OptionSpec option) {
    String word = setting.value().toLowerCase(Locale.ROOT);
    if (!option.typeInfo().isBoolean()) {
      if (word.isEmpty()) {
        throw new UsageException(
            setting.place()
                + ": "
                + setting.name()
                + " has no value; give one, or remove the line");
      }
      return setting.value();
    }
    if (!YES.contains(word) && !NO.contains(word)) {
      throw new UsageException(
          setting.place()
              + ": "
              + setting.name()
              + " is '"
              + setting.value()
              + "'; write yes or no");
    }
    return Boolean.toString(YES.contains(word));
  }

  private static String plain(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "");
  }
}
