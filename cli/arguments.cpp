// Builds the command line from the library's table of commands.
#include "arguments.hpp"

#include <CLI/CLI.hpp>

#include "base/text.hpp"
#include "base/version.hpp"

namespace netspread::cli {
namespace {

void add_option(CLI::App& app, const OptionInfo& info, Options& options) {
  const std::string name(info.name);
  const std::string help(info.help);
  if (info.kind == OptionKind::flag) {
    const auto set = [&options, name](std::int64_t times) {
      options.emplace(name, times > 0 ? "true" : "false");
    };
    app.add_flag_function(flag_name(name), set, help);
    return;
  }
  const auto store = [&options, name](const CLI::results_t& values) {
    for (const std::string& value : values) options.emplace(name, value);
    return true;
  };
  const bool operand = info.kind == OptionKind::operand;
  const std::string spelling = name == "output" ? "-o,--output" : flag_name(name);
  app.add_option(operand ? name : spelling, store, help)
      ->type_name(std::string(info.placeholder))
      ->required(operand)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void add_command(CLI::App& app, const Command& command, Arguments& arguments) {
  CLI::App& sub = *app.add_subcommand(std::string(command.name), std::string(command.purpose));
  sub.footer(fmt::format("Example:\n  {}", command.example));
  for (const OptionInfo& info : joined({command.options, common_options()})) {
    add_option(sub, info, arguments.options);
  }
  sub.add_flag("--json", arguments.json, "Prints the summary as JSON");
  sub.add_option("--out", arguments.out, "Writes the full results to this folder")
      ->type_name("DIR");
  sub.allow_extras();
  sub.callback([&arguments, &command] { arguments.command = &command; });
}

void refuse_extra_words(const Command& command, const std::vector<std::string>& extras) {
  if (extras.empty()) return;
  const std::string& word = extras.front();
  if (!word.starts_with('-')) {
    refuse("{} is one word too many; see netspread {} --help", quote(word), command.name);
  }
  NearestNames nearest(word);
  for (const OptionInfo& info : joined({command.options, common_options()})) {
    if (info.kind != OptionKind::operand) nearest.consider(flag_name(info.name));
  }
  for (const char* name : {"--json", "--out"}) nearest.consider(name);
  refuse("{} has no option {}; the nearest are {}", command.name, quote(word), nearest.list());
}

}  // namespace

std::optional<Arguments> parse_arguments(int count, const char* const* words) {
  Arguments arguments;
  CLI::App app("Tells how a disease, rumour or product spreads over a network.", "netspread");
  app.set_version_flag("--version", fmt::format("netspread {}", version()));
  app.require_subcommand(1);
  app.footer(fmt::format("Example:\n  {}", commands().front().example));
  for (const Command& command : commands()) add_command(app, command, arguments);
  if (count < 2) refuse("name a command\n\n{}", app.help());
  if (words[1][0] != '-') find_command(words[1]);
  try {
    app.parse(count, words);
  } catch (const CLI::Success& answered) {
    app.exit(answered);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    refuse("{}; see --help", error.what());
  }
  refuse_extra_words(*arguments.command, app.remaining(true));
  return arguments;
}

}  // namespace netspread::cli
