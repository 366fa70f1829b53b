// Builds the command line from the library's table of commands.
#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>

#include "base/text.hpp"
#include "base/version.hpp"
#include "study/scenario.hpp"

namespace netspread::cli {
namespace {

CLI::Option* add_option(CLI::App& app, const OptionInfo& info, Options& options) {
  const std::string name(info.name);
  const std::string help(info.help);
  if (info.kind == OptionKind::flag) {
    const auto set = [&options, name](std::int64_t times) {
      options.emplace(name, times > 0 ? "true" : "false");
    };
    return app.add_flag_function(flag_name(name), set, help);
  }
  const auto store = [&options, name](const CLI::results_t& values) {
    for (const std::string& value : values) options.emplace(name, value);
    return true;
  };
  const bool operand = info.kind == OptionKind::operand;
  const std::string spelling = name == "output" ? "-o,--output" : flag_name(name);
  return app.add_option(operand ? name : spelling, store, help)
      ->type_name(std::string(info.placeholder))
      ->required(operand)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

CLI::App& add_subcommand(CLI::App& app, const Command& command, Arguments& arguments) {
  CLI::App& sub = *app.add_subcommand(std::string(command.name), std::string(command.purpose));
  sub.footer(fmt::format("Example:\n  {}", command.example));
  for (const OptionInfo& info : joined({command.options, common_options()})) {
    add_option(sub, info, arguments.options);
  }
  sub.add_flag("--json", arguments.json, "Prints the summary as JSON");
  sub.add_option("--out", arguments.out, "Writes the full results to this folder")
      ->type_name("DIR");
  if (std::ranges::count(command.options, "overwrite", &OptionInfo::name) == 0)
    add_option(sub, overwrite_option(), arguments.options);
  sub.allow_extras();
  return sub;
}

/// The options of all commands, each once. In `run` even an operand is given by its name.
OptionList overriding_options() {
  OptionList all;
  for (const Command& command : commands()) {
    for (OptionInfo info : command.options) {
      if (info.name == "overwrite" || std::ranges::count(all, info.name, &OptionInfo::name) > 0)
        continue;
      if (info.kind == OptionKind::operand) info.kind = OptionKind::value;
      all.push_back(info);
    }
  }
  return all;
}

void add_run(CLI::App& app, Arguments& arguments) {
  const Command run{"run", "Repeats a saved scenario, or sweeps any of its values",
                    "netspread run study.toml --runs 200 --out study", study_options()};
  CLI::App& sub = add_subcommand(app, run, arguments);
  sub.add_option("scenario", arguments.scenario,
                 "A scenario file. Any option of its command may follow, and overrides it. With "
                 "--out, the same command goes on from where it was stopped")
      ->type_name("STUDY.toml")
      ->required();
  for (const OptionInfo& info : overriding_options()) {
    add_option(sub, info, arguments.options)->group("");  // Left out of --help.
  }
}

void check_command_name(std::string_view word) {
  try {
    find_command(word);
  } catch (const InputError& error) {
    refuse("{}, run", error.what());
  }
}

void refuse_extra_words(const Command& command, const std::vector<std::string>& extras) {
  if (extras.empty()) return;
  const std::string& word = extras.front();
  if (!word.starts_with('-')) {
    refuse("{} is one word too many; see netspread {} --help", quote(word), command.name);
  }
  if (word == "--cases" || word == "--events")
    refuse_if_served_elsewhere(command.name, word.substr(2));
  std::vector<std::string> of_simulate;
  for (const OptionInfo& info : find_command("simulate").options) {
    const auto names_it = [&](const std::string& extra) {
      return extra.substr(0, extra.find('=')) == flag_name(info.name);
    };
    if (std::ranges::none_of(extras, names_it)) continue;
    if (command.name != "run") refuse_if_served_elsewhere(command.name, info.name);
    of_simulate.push_back(flag_name(info.name));
  }
  if (!of_simulate.empty()) {
    refuse("{} has no use for these options of simulate; leave out {}", command.name,
           join(of_simulate));
  }
  NearestNames nearest(word);
  for (const OptionInfo& info : joined({command.options, common_options()})) {
    if (info.kind != OptionKind::operand) nearest.consider(flag_name(info.name));
  }
  for (const char* name : {"--json", "--out", "--overwrite"}) nearest.consider(name);
  refuse("{} has no option {}; the nearest are {}", command.name, quote(word), nearest.list());
}

}  // namespace

std::optional<Arguments> parse_arguments(int count, const char* const* words) {
  Arguments arguments;
  CLI::App app("Tells how a disease, rumour or product spreads over a network.", "netspread");
  app.set_version_flag("--version", fmt::format("netspread {}", version()));
  app.require_subcommand(1);
  app.footer(fmt::format("Example:\n  {}", commands().front().example));
  for (const Command& command : commands()) add_subcommand(app, command, arguments);
  add_run(app, arguments);
  if (count < 2) refuse("name a command\n\n{}", app.help());
  if (words[1][0] != '-' && words[1] != std::string_view("run")) check_command_name(words[1]);
  try {
    app.parse(count, words);
  } catch (const CLI::Success& answered) {
    app.exit(answered);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    refuse("{}; see --help", error.what());
  }
  const Command run{"run", "", "", joined({overriding_options(), study_options()})};
  if (!arguments.scenario) arguments.command = &find_command(app.get_subcommands()[0]->get_name());
  refuse_extra_words(arguments.scenario ? run : *arguments.command, app.remaining(true));
  return arguments;
}

}  // namespace netspread::cli
