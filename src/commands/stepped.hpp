// `simulate`, a step at a time: what netspread::Simulation and Python's start() translate to.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "commands/command.hpp"
#include "simulate/stepping.hpp"

namespace netspread {

class SteppedSimulation {
 public:
  /// It takes the options of `simulate`.
  explicit SteppedSimulation(Request& request);

  /// Does work on the runs, with the threads that were asked for.
  void with_runs(const std::function<void(Stepping&)>& work);
  const Stepping& runs() const { return *runs_; }
  const Warnings& warnings() const { return warnings_; }

  /// Values are written as in --set.
  void set(const std::map<std::string, std::string>& texts, Control& control);
  SteppedSimulation copy(std::optional<std::uint64_t> seed, const Control& control) const;
  Output result(Control& control) const;

 private:
  SteppedSimulation() = default;

  std::shared_ptr<const Network> network_;
  Output record_;  // of the options and inputs, without any findings
  Warnings warnings_;
  std::string time_unit_;
  bool cuts_beyond_imports_ = true;  // for major outbreaks
  std::size_t threads_ = 0;
  std::shared_ptr<Stepping> runs_;
};

}  // namespace netspread
