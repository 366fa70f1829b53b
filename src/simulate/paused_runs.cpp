#include "simulate/paused_runs.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/parallel.hpp"

namespace netspread {

PausedRuns::PausedRuns(const Plan& plan, const Engine& engine, Threads threads)
    : plan_(plan), threads_(threads) {
  units_.push_back(engine.runs());
  width_ = units_[0]->width();
  units_.resize((plan.runs + width_ - 1) / width_);
  for_each_unit([&](std::size_t unit) {
    if (unit > 0) units_[unit] = engine.runs();
  });
  grids_.resize(units_.size());
}

Batch PausedRuns::batch_of(std::size_t unit) const {
  const auto first = static_cast<std::uint32_t>(unit * width_);
  return {first, std::min(width_, plan_.runs - first)};
}

void PausedRuns::for_each_unit(const std::function<void(std::size_t)>& work) const {
  if (threads_ == Threads::all && units_.size() > 1)
    return parallel_for(units_.size(),
                        [&](std::size_t unit, std::size_t /*worker*/) { work(unit); });
  for (std::size_t unit = 0; unit < units_.size(); ++unit) work(unit);
}

void PausedRuns::start(const Control& control) {
  heirs_ = Random(plan_.seed, "heirs");
  std::ranges::fill(grids_, empty_series(plan_));
  for_each_unit(
      [&](std::size_t unit) { units_[unit]->start(batch_of(unit), &grids_[unit], control); });
}

void PausedRuns::start_from(const PausedRuns& other, const Control& control) {
  start(control);
  heirs_ = other.heirs_;
  std::ranges::copy(other.grids_, grids_.begin());
  for_each_unit([&](std::size_t unit) { units_[unit]->copy(*other.units_[unit]); });
}

void PausedRuns::advance(double time, const Control& control) {
  for_each_unit([&](std::size_t unit) {
    // No finer points are kept than the curves will have by then.
    if (plan_.detail >= Detail::curves) grids_[unit].reach(plan_.tick_from(time));
    units_[unit]->advance(time, control);
  });
}

Tally PausedRuns::finish(Outcomes& outcomes, const Control& control) {
  Tally tally(plan_);
  for (const auto& unit : units_) unit->finish(tally, outcomes, control);
  tally.complete(plan_);
  return tally;
}

void PausedRuns::resample(std::span<const std::uint32_t> ancestors, const Control& control) {
  if (plan_.detail != Detail::outcomes || (width_ > 1 && units_.size() > 1))
    throw std::logic_error("these runs can't be resampled");
  if (width_ > 1) return units_[0]->permute(ancestors, control);
  const std::uint64_t seed = heirs_.next();
  for_each_unit([&](std::size_t run) {
    if (ancestors[run] != run) units_[run]->branch_from(*units_[ancestors[run]], seed, control);
  });
}

void PausedRuns::redraw(std::optional<std::uint64_t> seed, const Control& control) {
  for_each_unit([&](std::size_t unit) { units_[unit]->redraw(seed, control); });
}

void PausedRuns::mark(const NodeClass& nodes, std::span<std::uint8_t> flags) const {
  const std::size_t size = plan_.network().node_count();
  for_each_unit([&](std::size_t unit) {
    const auto [first, count] = batch_of(unit);
    units_[unit]->mark(nodes, flags.subspan(first * size, count * size));
  });
}

void PausedRuns::apply(const Action& action, const NodeMask& mask, const Control& control) {
  for_each_unit([&](std::size_t unit) {
    const auto [first, count] = batch_of(unit);
    const NodeMask own = mask.rows(first, count);
    // Where it chooses nobody, not even a draw changes.
    if (std::ranges::any_of(own.flags, std::identity())) units_[unit]->apply(action, own, control);
  });
}

}  // namespace netspread
