// netspread from C++: every command of the command line, with the same options.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "netspread/errors.hpp"

namespace netspread {

/// Options by their names in a scenario file, such as {"infectious_period", "fixed:2"}. A flag is
/// "true" or "false", and a repeatable option is repeated.
using Options = std::multimap<std::string, std::string>;

struct Edges;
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
  friend class Simulation;
  friend Result run(std::string_view command, const Options& options);
  friend Result run(std::string_view command, const Edges& network, const Options& options);
  static Result of(std::string_view command, const Edges* network, const Options& options);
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

/// A network from arrays. Its nodes are numbered from 0, and have their numbers as labels.
struct Edges {
  std::uint32_t nodes = 0;
  std::vector<std::uint32_t> sources, targets;
  bool directed = false;
  /// A number for each edge, which options such as {"weight", NAME} name.
  std::map<std::string, std::vector<double>> edge_columns;
  /// A value for each node, which options such as {"group_by", NAME} name.
  std::map<std::string, std::vector<std::string>> node_columns;
};

/// The same on a network from arrays.
Result run(std::string_view command, const Edges& network, const Options& options);

class SteppedSimulation;

/// Runs that go forward when told to, and that can be looked at, acted on and copied in between.
/// It takes the options of "simulate". Bad input throws InputError. One thread may use it at a
/// time.
class Simulation {
 public:
  /// A flag for each node, in the order of labels(); or a row of those for each run.
  using Mask = std::span<const std::uint8_t>;

  explicit Simulation(const Options& options);
  Simulation(const Edges& network, const Options& options);
  Simulation(Simulation&&) noexcept;
  Simulation& operator=(Simulation&&) noexcept;
  ~Simulation();

  std::size_t runs() const;
  std::vector<std::string> labels() const;

  double time() const;
  void advance(double length);
  void advance_to(double time);

  /// How many nodes are in a state, total or status, in each run.
  std::vector<std::uint32_t> counts(std::string_view name) const;
  /// Which they are, as a Mask with a row for each run.
  std::vector<std::uint8_t> is_in(std::string_view name) const;

  /// The status must be declared in the option "policy". By default it lasts for ever.
  void give(std::string_view status, Mask mask, std::optional<double> lasting = std::nullopt);
  void lift(std::string_view status, Mask mask);
  void move(Mask mask, std::string_view state);
  /// Gives parameters new values, written as in --set: {{"beta", "0.02"}}.
  void set(const std::map<std::string, std::string>& values);

  /// With a seed it goes its own way, and without one the same way.
  Simulation copy(std::optional<std::uint64_t> seed = std::nullopt) const;
  /// As from "simulate", up to the present time. The runs can go on afterwards.
  Result result() const;

 private:
  explicit Simulation(std::unique_ptr<SteppedSimulation> stepped);

  std::unique_ptr<SteppedSimulation> stepped_;
};

/// Such as "0.1.0".
std::string_view version();

}  // namespace netspread
