// All the runs of a plan, going through time together: for the particle filter, and for stepping.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "simulate/engines/engine.hpp"

namespace netspread {

class PausedRuns {
 public:
  enum class Threads { one, all };

  /// The plan and its engine must outlive it.
  PausedRuns(const Plan& plan, const Engine& engine, Threads threads);

  /// By the plan's present seed.
  void start(const Control& control);
  /// Goes on from where others are, whose plan differs at most in its numbers.
  void start_from(const PausedRuns& other, const Control& control);
  void advance(double time, const Control& control);
  /// The plan's `until` must be the present time. The runs can't go on.
  Tally finish(Outcomes& outcomes, const Control& control);

  /// As in a Census.
  std::uint32_t present(std::size_t quantity, std::uint32_t run) const {
    return units_[run / width_]->census().present(0, quantity)[run % width_];
  }
  std::uint64_t entered(std::size_t quantity, std::uint32_t run) const {
    return units_[run / width_]->census().entered(0, quantity)[run % width_];
  }

  /// Gives each the past of its ancestor, and a future of its own. An ancestor must be its own, and
  /// on `lanes` all must fit a block. It is for runs that record no curves.
  void resample(std::span<const std::uint32_t> ancestors, const Control& control);

  // As in Runs.
  void redraw(std::optional<std::uint64_t> seed, const Control& control);
  void mark(const NodeClass& nodes, std::span<std::uint8_t> flags) const;
  void apply(const Action& action, const NodeMask& mask, const Control& control);

 private:
  Batch batch_of(std::size_t unit) const;
  void for_each_unit(const std::function<void(std::size_t)>& work) const;

  const Plan& plan_;
  Threads threads_;
  std::vector<std::unique_ptr<Runs>> units_;
  std::vector<Series> grids_;  // for each
  std::uint32_t width_;
  Random heirs_{0, ""};  // gives them their seeds
};

}  // namespace netspread
