// One description of a problem. The command line, scenario files and Python all fill Options, and
// every part of the library reads its share of them through a Job.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "base/control.hpp"
#include "base/error.hpp"

namespace netspread {

/// Option names as in a scenario file, with their values as text. A repeated option repeats.
using Options = std::multimap<std::string, std::string>;

enum class OptionKind {
  value,
  flag,     // "true" or "false"
  list,     // may be repeated
  operand,  // given without a name on the command line
};

/// Declares an option once, for the command line, its help, scenario files and Python.
struct OptionInfo {
  std::string_view name;
  OptionKind kind;
  std::string_view placeholder;
  std::string_view help;
};
using OptionList = std::vector<OptionInfo>;

/// A file that was read, so that a record can tell later whether it has changed.
struct InputFile {
  std::string option;     // the option that named it
  std::string path;       // as written there
  std::string checksum;   // of the bytes as stored
  std::string read_from;  // the working folder then, which Python may leave before it saves
};

/// Something that is drawn once for all runs, so that intervals over runs leave out its variation.
struct FixedDraw {
  std::string law;
  std::uint64_t seed = 0;

  bool operator==(const FixedDraw&) const = default;
  auto fields() { return std::tie(law, seed); }
};

/// By what was drawn: "network", "split profile" or a parameter's name.
using FixedDraws = std::map<std::string, FixedDraw>;

/// One command at work. It notes which options were read, so that none is silently ignored.
/// Only `control` may be used from several threads.
class Job {
 public:
  Job(Options options, Control& job_control) : control(job_control), options_(std::move(options)) {}

  /// Does not count as reading the option.
  bool has(const std::string& name) const { return options_.contains(name); }

  std::optional<std::string> text(const std::string& name);
  std::string required(const std::string& name);
  std::vector<std::string> list(const std::string& name);
  bool flag(const std::string& name);
  std::optional<double> number(const std::string& name);
  std::optional<std::uint64_t> count(const std::string& name, std::uint64_t low,
                                     std::uint64_t high);
  /// One of `allowed`, the first by default.
  std::string choice(const std::string& name, const std::vector<std::string>& allowed);

  /// The given seed, or a fresh one that is then recorded among the options.
  std::uint64_t seed();
  bool used_seed() const { return read_.contains("seed"); }

  /// Replaces an option by what it came to mean, so that the record repeats this very job.
  void record(const std::string& name, std::string value);
  const Options& options() const { return options_; }

  /// Refuses options that nothing has read. Call it before any long work.
  void refuse_unread() const;
  /// The names that were asked for, given or not.
  const std::set<std::string>& names_read() const { return read_; }

  Control& control;
  Warnings warnings;
  std::vector<InputFile> inputs;
  FixedDraws drawn_once;
  std::set<std::string> columns_used;  // of the nodes, in lower case

 private:
  Options options_;
  std::set<std::string> read_;
};

}  // namespace netspread
