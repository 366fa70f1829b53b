#pragma once

#include <optional>
#include <string>

#include "commands/command.hpp"

namespace netspread::cli {

/// What the user asked for.
struct Arguments {
  const Command* command = nullptr;     // unless it is `run`
  std::optional<std::string> scenario;  // if it is
  Options options;
  bool json = false;
  std::optional<std::string> out;
};

/// Returns nothing if it has answered --help or --version. Refuses a malformed command line.
std::optional<Arguments> parse_arguments(int count, const char* const* words);

}  // namespace netspread::cli
