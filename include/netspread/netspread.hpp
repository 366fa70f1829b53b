// netspread from C++: every command of the command line, with the same options.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "netspread/errors.hpp"

namespace netspread {

/// Options by their names in a scenario file, such as {"infectious_period", "fixed:2"}. A flag is
/// "true" or "false", and a repeatable option is repeated.
using Options = std::multimap<std::string, std::string>;

struct Output;

/// What a command found. Copies share their data, and any thread may read them. Asking for a key,
/// table or column that it lacks throws InputError.
class Result {
 public:
  /// What --json prints.
  std::string json() const;
  /// The summary for a person.
  const std::string& text() const;
  /// A number in the JSON, by its JSON Pointer: "/ever_infected/mean". Null is NaN.
  double number(std::string_view pointer) const;

  /// A column of a table that --out writes: numbers("runs", "peak"), texts("nodes", "node").
  std::vector<double> numbers(std::string_view table, std::string_view column) const;
  std::vector<std::string> texts(std::string_view table, std::string_view column) const;

  /// As --out, and --overwrite.
  void save(const std::filesystem::path& folder, bool overwrite = false) const;

 private:
  friend Result run(std::string_view command, const Options& options);
  explicit Result(std::shared_ptr<const Output> output) : output_(std::move(output)) {}

  std::shared_ptr<const Output> output_;
};

/// The chains of `fit` or `infer` did not converge, so the result's figures can't be trusted.
class ConvergenceError : public std::runtime_error {
 public:
  explicit ConvergenceError(Result result);
  const Result& result() const { return result_; }

 private:
  Result result_;
};

/// Runs a command, such as "simulate", at the same cost and with the same numbers as the command
/// line. Its NETWORK is the option "network". Throws InputError on bad input, and
/// ConvergenceError.
Result run(std::string_view command, const Options& options);

/// Such as "0.1.0".
std::string_view version();

}  // namespace netspread
