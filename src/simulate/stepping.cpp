#include "simulate/stepping.hpp"

#include <algorithm>
#include <bit>
#include <chrono>
#include <cmath>
#include <stdexcept>

#include "base/error.hpp"
#include "base/memory.hpp"
#include "base/text.hpp"
#include "simulate/fixed_clock.hpp"
#include "simulate/horizon.hpp"

namespace netspread {
namespace {

void check_paused_memory(const EngineInfo& engine, const Plan& plan) {
  // A result is made from a copy.
  const double bytes = 2 * paused_bytes(engine, plan);
  if (bytes <= 0.8 * memory_limit()) return;
  refuse(
      "stepping holds all runs at once, which would need {:.1f} GB here, and only {:.1f} GB can be "
      "spared; use fewer runs",
      bytes / 1e9, 0.8 * memory_limit() / 1e9);
}

}  // namespace

struct Stepping::Prepared {
  Prepared(OpenProblem problem, Plan given, const EngineInfo* wanted, const Control& control)
      : open(std::move(problem)), plan(std::move(given)) {
    simulator.load(plan, wanted);
    engine = &simulator.prepare(control);
  }

  std::unique_ptr<PausedRuns> new_runs() const {
    return std::make_unique<PausedRuns>(simulator.plan(), *engine, PausedRuns::Threads::all);
  }

  OpenProblem open;
  Plan plan;  // as it was given
  Simulator simulator;
  const Engine* engine;
};

Stepping::Stepping(OpenProblem open, Plan plan, const EngineInfo* engine, const Control& control) {
  methods::stepping.require(traits_of(plan));
  prepared_ = std::make_shared<const Prepared>(std::move(open), std::move(plan), engine, control);
  check_paused_memory(prepared_->simulator.engine(), prepared_->simulator.plan());
  runs_ = prepared_->new_runs();
  runs_->start(control);
  imported_.resize(prepared_->plan.runs);
}

Stepping::Stepping(const Stepping& other, std::shared_ptr<const Prepared> prepared,
                   const Control& control)
    : prepared_(std::move(prepared)),
      runs_(prepared_->new_runs()),
      time_(other.time_),
      ended_(other.ended_),
      imported_(other.imported_),
      slice_(other.slice_) {
  runs_->start_from(other.runs(), control);
}

const Plan& Stepping::plan() const {
  return prepared_->plan;
}

const PausedRuns& Stepping::runs() const {
  if (!runs_)
    refuse(
        "these runs were left in mid-step by an earlier error; start again, or go on from a copy");
  return *runs_;
}

void Stepping::change(const std::function<void()>& work) {
  runs();
  try {
    work();
  } catch (...) {
    runs_.reset();
    throw;
  }
}

void Stepping::check_time(double time, std::string_view what) const {
  const bool in_steps = plan().process.time == Time::discrete;
  const double latest = in_steps ? max_steps : longest_time;
  if (!(time >= 0 && time <= latest))
    refuse("{} must be from 0 to {:g}, not {}", what, latest, time);
  if (in_steps && time != std::floor(time))
    refuse("in discrete time {} must be a whole number of steps, not {}", what, time);
}

void Stepping::advance(double length, Control& control) {
  check_time(length, "the time to advance by");
  advance_to(length == 0 ? time_ : FixedClock(plan()).add(time_, length), control);
}

void Stepping::advance_to(double time, Control& control) {
  check_time(time, "the time to advance to");
  if (time < time_)
    refuse("the runs are at time {} already, and can't go back to {}; keep a copy to return to",
           time_, time);
  if (time > plan().until.value_or(HUGE_VAL))
    refuse("the runs stop at time {}, and can't go on to {}; raise --until, or leave it out",
           *plan().until, time);
  // The curves may refuse so many rows.
  empty_series(plan()).reach(plan().tick_from(time));

  // As a pause changes nothing, the slices may follow the speed of the machine.
  const bool in_steps = plan().process.time == Time::discrete;
  if (slice_ == 0) slice_ = in_steps ? 1 : (time - time_) / 16;
  const Control uninterrupted;
  for (control.begin("Simulating", time - time_); time_ < time;) {
    const double before = time_,
                 next = std::clamp(time_ + slice_, std::nextafter(time_, time), time);
    const auto began = std::chrono::steady_clock::now();
    change([&] { runs_->advance(next, uninterrupted); });
    time_ = next;
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
    if (taken.count() < 0.1 && next < time) slice_ *= 2;
    if (taken.count() > 0.5 && (!in_steps || slice_ > 1)) slice_ /= 2;
    control.advance(next - before);
  }
}

std::vector<std::uint32_t> Stepping::counts(std::string_view name) const {
  const std::size_t quantity = find_quantity(plan().policies.quantities, name, "counts");
  std::vector<std::uint32_t> found(plan().runs);
  for (std::uint32_t run = 0; run < found.size(); ++run) found[run] = runs().present(quantity, run);
  return found;
}

void Stepping::mark(std::string_view name, std::span<std::uint8_t> flags) const {
  if (flags.size() != std::size_t{plan().runs} * plan().network().node_count())
    throw std::invalid_argument("a mask of the wrong size");
  const std::vector<Quantity>& quantities = plan().policies.quantities;
  runs().mark(quantities[find_quantity(quantities, name, "is_in")].nodes, flags);
}

void Stepping::act(Action::Kind kind, std::string_view name, std::span<const std::uint8_t> flags,
                   std::optional<double> lasting) {
  const std::size_t nodes = plan().network().node_count();
  if (flags.size() != nodes && flags.size() != nodes * plan().runs) {
    refuse("a mask has a flag for each of {}, or a row of those for each of {}; this one has {}",
           counted(nodes, "node"), counted(plan().runs, "run"),
           readable(static_cast<double>(flags.size())));
  }
  if (lasting) check_time(*lasting, "lasting");
  Action action{kind, 0, lasting};
  const std::vector<std::string>& statuses = plan().policies.status_names;
  if (kind == Action::Kind::move) {
    action.what = plan().process.model.state(name, "move");
  } else if (statuses.empty()) {
    refuse("there is no status {}; declare it in --policy, as [status.{}] with what it does",
           quote(name), name);
  } else {
    action.what = static_cast<std::uint8_t>(
        find_name(statuses, name, "a status", kind == Action::Kind::give ? "give" : "lift"));
  }
  if ((kind == Action::Kind::lift || lasting) && std::ranges::any_of(flags, std::identity()))
    ended_ |= StatusSet{1} << action.what;
  const std::size_t infected = plan().quantity_count();
  change([&] {
    for (std::uint32_t run = 0; run < imported_.size(); ++run)
      imported_[run] -= runs_->entered(infected, run);
    runs_->apply(action, NodeMask{flags, nodes}, Control());
    for (std::uint32_t run = 0; run < imported_.size(); ++run)
      imported_[run] += runs_->entered(infected, run);
  });
}

std::uint64_t Stepping::imported() const {
  return std::ranges::max(imported_);
}

void Stepping::set(const ParameterValues& values, Context& context) {
  OpenProblem open = prepared_->open;
  for (const auto& [name, value] : values) {
    check_changeable(name, prepared_->open);
    Tracked<Value>& factor =
        name == "infectivity" ? open.parameters.infectivity : open.parameters.susceptibility;
    if (is_one_of(name, "infectivity susceptibility") && factor.given()) {
      factor = {value, nullptr};
    } else {
      open.parameters.given[name] = value;
    }
  }
  Plan changed = plan();
  changed.set_problem(bind_problem(open, {}, context));
  Stepping next(*this,
                std::make_shared<const Prepared>(std::move(open), std::move(changed),
                                                 &prepared_->simulator.engine(), context.control),
                context.control);
  next.runs_->redraw(std::nullopt, context.control);
  runs_.reset();  // before what they point into
  *this = std::move(next);
}

Stepping Stepping::copy(std::optional<std::uint64_t> seed, const Control& control) const {
  Stepping other(*this, prepared_, control);
  // A seed that was used before must not bring the numbers that made the past.
  if (seed)
    other.runs_->redraw(Random(*seed, "copy", std::bit_cast<std::uint64_t>(time_)).next(), control);
  return other;
}

std::pair<Plan, Ensemble> Stepping::result(const Control& control) const {
  Plan stopped = plan();
  stopped.until = time_;
  stopped.until_given = true;
  stopped.policies.ended_by_caller = ended_;
  const EngineInfo& engine = prepared_->simulator.engine();
  const Stepping ended(
      *this, std::make_shared<const Prepared>(OpenProblem(), stopped, &engine, control), control);
  Outcomes outcomes(stopped);
  Tally tally = ended.runs_->finish(outcomes, control);
  return {ended.prepared_->simulator.plan(),
          Ensemble{std::string(engine.name), std::move(tally), std::move(outcomes)}};
}

}  // namespace netspread
