package dev.flowfold.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Lays a command's options out in groups, so that its help fits a screen or two. */
final class HelpGroups {
  private static final int WIDTH = 100;
  private static final String INDENT = "      ";

  /** The brief help explains a group's usual options, and only names the others. */
  private record Group(String title, String usual, String others) {}

  /** An option that is in none of these is the command's own, and comes first. */
  private static final List<Group> GROUPS =
      List.of(
          new Group(
              "Packets and flows",
              "--filter --select --records --active-timeout --idle-timeout",
              "--fields --flow-key --list-fields --section --max-flows --when-full --admit --domain"
                  + " --digest-octets --digest-bits --across-nat --decap --decap-depth"),
          new Group(
              "Live capture",
              "",
              "--capture --threads --snap-length --buffer-size --no-promiscuous"),
          new Group("Senders", "--allow", "--tag-origin --max-peers"),
          new Group(
              "Selecting and aggregating flows",
              "--select-flows --aggregate --interval",
              "--time-zone --distribute --lateness --empty-intervals --distinct --distinct-exact"
                  + " --prefixes --keep-flows --max-keys --seed --report-interval"),
          new Group("Folding", "--plain", "--common --id-size --max-ids --flush --enterprise"),
          new Group(
              "Files and networks",
              "",
              "--rotate --rotate-size --max-rate --mtu --retry --queue --spool --spool-size"
                  + " --record-ttl --refresh --id-lifetime --tls-cert --tls-key --tls-ca"),
          new Group("Kafka", "", "--group --from-start --until-end --kafka-config"),
          new Group("Running", "--config --stats --quiet", "--check --metrics --debug --help"));

  /** What {@code owd} has under these names has nothing to do with aggregation. */
  private static final List<String> OWN_IN_OWD = List.of("--interval", "--lateness");

  private HelpGroups() {}

  static void install(CommandLine command, boolean brief) {
    command
        .getHelpSectionMap()
        .put(
            CommandLine.Model.UsageMessageSpec.SECTION_KEY_OPTION_LIST,
            help -> render(help, brief));
  }

  private static String render(CommandLine.Help help, boolean brief) {
    CommandSpec command = help.commandSpec();
    List<OptionSpec> own = new ArrayList<>(command.options());
    own.sort(Comparator.comparingInt(OptionSpec::order));
    StringBuilder groups = new StringBuilder();
    boolean shortened = brief && own.size() > 10;
    for (Group group : GROUPS) {
      List<OptionSpec> usual = find(command, group.usual + (shortened ? "" : " " + group.others));
      List<OptionSpec> others = find(command, shortened ? group.others : "");
      own.removeAll(usual);
      own.removeAll(others);
      if (!usual.isEmpty() || !others.isEmpty()) {
        groups.append('\n').append(group.title).append(":\n");
        groups.append(usual.isEmpty() ? "" : help.optionListExcludingGroups(usual));
        names(others, usual.isEmpty() ? "" : "and ", groups);
      }
    }
    return (own.isEmpty() ? "" : help.optionListExcludingGroups(own))
        + groups
        + (shortened ? "\n'flowfold help " + command.name() + "' explains every option.\n" : "");
  }

  private static List<OptionSpec> find(CommandSpec command, String names) {
    return Arrays.stream(names.split(" "))
        .filter(name -> !(command.name().equals("owd") && OWN_IN_OWD.contains(name)))
        .map(command.optionsMap()::get)
        .filter(Objects::nonNull)
        .toList();
  }

  private static void names(List<OptionSpec> options, String lead, StringBuilder text) {
    String line = INDENT + lead;
    for (OptionSpec option : options) {
      if (line.length() + option.longestName().length() > WIDTH) {
        text.append(line.stripTrailing()).append('\n');
        line = INDENT;
      }
      line += option.longestName() + " ";
    }
    text.append(options.isEmpty() ? "" : line.stripTrailing() + "\n");
  }
}
