// Runs that the caller takes forward, looks at, acts on and copies.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "simulate/paused_runs.hpp"
#include "simulate/simulator.hpp"

namespace netspread {

class Stepping {
 public:
  /// The plan is that of the problem, which is steered. Without an `engine`, it chooses one.
  Stepping(OpenProblem open, Plan plan, const EngineInfo* engine, const Control& control);

  const Plan& plan() const;
  double time() const { return time_; }

  /// If it is cancelled, all runs are left at one earlier time, and can go on from there.
  void advance_to(double time, Control& control);
  void advance(double length, Control& control);

  /// Of a state, total or status, for each run.
  std::vector<std::uint32_t> counts(std::string_view name) const;
  /// The same as a flag for each run and node.
  void mark(std::string_view name, std::span<std::uint8_t> flags) const;

  /// `name` is that of the status or state. `flags` are as in a NodeMask.
  void act(Action::Kind kind, std::string_view name, std::span<const std::uint8_t> flags,
           std::optional<double> lasting = std::nullopt);
  /// If it refuses the values, nothing has changed.
  void set(const ParameterValues& values, Context& context);

  /// The most cases that the caller has made in any run.
  std::uint64_t imported() const;

  /// Without a seed it has the same future.
  Stepping copy(std::optional<std::uint64_t> seed, const Control& control) const;
  /// As if the plan had stopped the runs at the present time.
  std::pair<Plan, Ensemble> result(const Control& control) const;

 private:
  struct Prepared;

  Stepping(const Stepping& other, std::shared_ptr<const Prepared> prepared, const Control& control);
  const PausedRuns& runs() const;
  void check_time(double time, std::string_view what) const;
  void change(const std::function<void()>& work);

  std::shared_ptr<const Prepared> prepared_;  // Copies share it.
  std::unique_ptr<PausedRuns> runs_;          // null once an error has left them in mid-step
  double time_ = 0;
  StatusSet ended_ = 0;  // the statuses that the caller has lifted, or given for a time
  std::vector<std::uint64_t> imported_;  // the cases that it has made, in each run
  double slice_ = 0;  // the time that is advanced between two checks for cancelling
};

}  // namespace netspread
