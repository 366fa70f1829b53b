#pragma once

#include <functional>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "base/table.hpp"
#include "network/network.hpp"
#include "options/job.hpp"
#include "report/chart.hpp"

namespace netspread {

using Json = nlohmann::ordered_json;

struct Pictures;

/// All that a command found.
struct Output {
  Json summary = Json::object();  // what --json prints
  std::string text;               // for a person; its first paragraph is the answer
  std::vector<Table> tables;
  std::vector<Chart> charts;

  /// Adds pictures that cost something to make. It is called only when they are to be seen, which
  /// may be long after the command, so it must own what it captures.
  std::function<void(const Output&, Pictures&, Control&)> illustrate;

  // How to make it again. run_command() fills these.
  std::string command;
  Options options;
  std::vector<InputFile> inputs;

  /// Refuses an unknown name.
  const Table& table(std::string_view name) const;
  std::string summary_text() const;
  /// False for a fit or inference whose figures can't be trusted.
  bool has_converged() const { return summary.value("converged", true); }
};

/// An object with a null for each of these keys, which must differ. Adding them one by one would
/// take quadratic time, as would looking each up; so go through the object in order.
Json object_with(const std::vector<std::string>& keys);

/// "242 nodes and 8,317 edges".
std::string describe(const Network& network);

/// Lays rows out in columns for a terminal: the first to the left, the others to the right.
std::string aligned(std::vector<std::vector<std::string>> rows);

}  // namespace netspread
