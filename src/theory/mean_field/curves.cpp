#include "theory/mean_field/curves.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "base/text.hpp"
#include "model/quantity.hpp"
#include "numerics/eigensolver.hpp"
#include "simulate/statistics/tally.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/mean_field/trajectory.hpp"

namespace netspread {
namespace {

constexpr double most_series_rows = 20'000'000;
constexpr double usual_series_rows = 1'000'000;  // unless the user chose the spacing

/// The longest that a contact may take to act, among those by a state that nobody leaves unaided.
double slowest_lasting_contact(const Equations& equations) {
  double slowest = 0;
  for (const InducedTransition& transition : equations.process.induced) {
    const auto ends_it = [&](const Stages::Move& move) {
      return equations.stages.list[move.from].state == transition.inducer;
    };
    if (std::any_of(equations.stages.moves.begin(), equations.stages.moves.end(), ends_it))
      continue;
    for (const double strength : transition.by_in_arc()) {
      if (strength > 0) slowest = std::max(slowest, 1 / strength);
    }
  }
  return slowest;
}

/// A time before which the starts can't all have moved on, in continuous time. It may be 0.
double least_duration(const Equations& equations, double negligible) {
  const Stages& stages = equations.stages;
  const Classes& classes = equations.classes;
  double least = 0;
  for (const Stages::Move& move : stages.moves) {
    const auto shares_stage = [&](const auto& other) { return other.from == move.from; };
    if (std::any_of(stages.forces.begin(), stages.forces.end(), shares_stage)) continue;
    double waiting = 0, rate = 0;
    for (NodeId each = 0; each < classes.count(); ++each) {
      if (move.value[classes.first[each]] == 0) continue;
      waiting += classes.sizes[each] * equations.start[move.from * classes.count() + each];
    }
    if (waiting <= negligible) continue;
    for (const Stages::Move& other : stages.moves)
      rate += shares_stage(other) ? other.value.max() : 0;
    least = std::max(least, std::log(waiting / negligible) / rate);
  }
  return least;
}

class CurveFollower {
 public:
  CurveFollower(Equations& equations, const Groups& groups, const TimeGrid& grid, Control& control)
      : equations_(equations),
        classes_(equations.classes),
        groups_(groups),
        grid_(grid),
        control_(control),
        path_(equations, control),
        discrete_(equations.process.time == Time::discrete),
        cells_((groups.names.size() + 1) * equations.process.state_count()),
        until_(grid.times.empty() ? grid.until : grid.times.back()) {
    most_points_ = std::clamp(usual_series_rows / cells(), 8.0, discrete_ ? 10'000.0 : 250.0);
    if (!until_) slowest_ = slowest_lasting_contact(equations);
    every_ = grid.every.value_or(discrete_ ? 1 : 0);
    if (!grid.every && until_ > 0.0)
      every_ = std::max(every_, round_up_to_1_2_5(*until_ / most_points_));
    if (grid.every && until_) check_length(*until_ / every_);
  }

  PredictedCurves run() {
    control_.begin("Predicting", until_.value_or(0));
    curves_.peak = infectious(path_.now());
    while (!record_points()) {
      if (!until_ && path_.exhausted()) {
        throw NotConverged("the curves still move at time " + readable(path_.time()) +
                           ", so give --until; the search for their end");
      }
      path_.step();
      if (until_) control_.advance(std::min(path_.time(), *until_) - path_.previous_time());
      if (every_ == 0) every_ = first_spacing();
      note_peak();
      over_ = until_ ? path_.now() == path_.before() && discrete_ : has_ended();
    }
    read_nodes(path_.at(curves_.times.back()));
    return std::move(curves_);
  }

 private:
  double cells() const { return static_cast<double>(cells_); }

  /// A power of two, so that times stay short to write when the grid is thinned. It skips points
  /// that are sure to be thinned out.
  double first_spacing() const {
    const double least = least_duration(equations_, path_.negligible()) / most_points_;
    return std::exp2(std::floor(std::log2(std::max(path_.time(), least))));
  }

  void check_length(double points) const {
    if (points * cells() <= most_series_rows) return;
    refuse("the curves would have over {} rows; use a larger --every", readable(most_series_rows));
  }

  double next_time() const {
    const std::size_t point = curves_.times.size();
    if (!grid_.times.empty()) return grid_.times[point];
    // Dividing gives 0.3 where multiplying gives 0.30000000000000004.
    const bool fraction = every_ > 0 && 1 / std::round(1 / every_) == every_;
    const auto ticks = static_cast<double>(point);
    const double time = fraction ? ticks / std::round(1 / every_) : ticks * every_;
    return until_ && time > *until_ * (1 - 1e-12) ? *until_ : time;
  }

  /// Those up to the present. Returns whether the last one is among them.
  bool record_points() {
    while (true) {
      if (!until_ && !grid_.every && static_cast<double>(curves_.times.size()) > most_points_)
        thin();
      const double time = next_time();
      if (!over_ && (time > path_.time() || (every_ == 0 && !until_ && !curves_.times.empty()))) {
        return false;
      }
      control_.check();
      curves_.times.push_back(time);
      curves_.counts.push_back(counts(path_.at(time)));
      if (grid_.every && !until_) check_length(static_cast<double>(curves_.times.size()));
      if (until_ ? time >= *until_ : over_ && time >= path_.time()) return true;
    }
  }

  void thin() {
    const std::size_t kept = (curves_.times.size() + 1) / 2;
    for (std::size_t point = 1; point < kept; ++point) {
      curves_.times[point] = curves_.times[2 * point];
      curves_.counts[point] = std::move(curves_.counts[2 * point]);
    }
    curves_.times.resize(kept);
    curves_.counts.resize(kept);
    every_ *= 2;
  }

  std::vector<double> counts(const std::vector<double>& unknowns) const {
    const std::size_t states = equations_.process.state_count();
    std::vector<double> cells(cells_), chances(classes_.count());
    for (const State state : states_below(states)) {
      equations_.stages.sum(unknowns.data(), state, chances);
      for (NodeId each = 0; each < chances.size(); ++each) {
        const double nodes = std::clamp(chances[each], 0.0, 1.0) * classes_.sizes[each];
        cells[state] += nodes;
        if (groups_.names.empty()) continue;
        cells[(groups_.of_node[classes_.first[each]] + 1) * states + state] += nodes;
      }
    }
    return cells;
  }

  double infectious(const std::vector<double>& unknowns) const {
    double total = 0;
    for (std::size_t stage = 0; stage < equations_.stages.size(); ++stage) {
      if (!equations_.process.model.infectious(equations_.stages.list[stage].state)) continue;
      total = std::transform_reduce(classes_.sizes.begin(), classes_.sizes.end(),
                                    &unknowns[stage * classes_.count()], total);
    }
    return total;
  }

  /// On a plateau, the peak is where the curve stops rising noticeably.
  void note_peak() {
    double low = path_.previous_time(), high = std::min(path_.time(), until_.value_or(HUGE_VAL));
    const auto value = [&](double time) { return infectious(path_.at(time)); };
    const auto offer = [&](double time) {
      const double height = value(time);
      if (height > curves_.peak * (1 + 1e-6)) {
        curves_.peak = height;
        curves_.peak_time = time;
      }
      return height;
    };
    const double height = offer(high);
    const bool was_rising = std::exchange(rising_, true);
    if (discrete_ || height < curves_.peak / 2) return;
    rising_ = height > value(high - 1e-3 * (high - low)) * (1 + 1e-11);
    if (rising_ || !was_rising) return;
    for (int halving = 0; halving < 16; ++halving) {
      const double middle = (low + high) / 2, step = (high - low) / 1000;
      (value(middle + step) > value(middle) ? low : high) = middle;
    }
    offer(low);
  }

  /// Nobody is left who will move unaided, their number grows nowhere, and the rest move too slowly
  /// to add up to anything.
  bool has_ended() const {
    const std::size_t count = classes_.count();
    const std::vector<double>&now = path_.now(), &before = path_.before();
    const double noise = 1e-2 * path_.negligible() / static_cast<double>(classes_.of_node.size());
    double waiting = 0, moved = 0;
    for (const Stages::Move& move : equations_.stages.moves) {
      for (NodeId each = 0; each < count; ++each) {
        if (move.value[classes_.first[each]] == 0) continue;
        const std::size_t i = move.from * count + each;
        waiting += classes_.sizes[each] * std::abs(now[i]);
        const bool grows = now[i] > noise && now[i] > before[i] * (1 + 1e-9);
        if (grows || waiting > path_.negligible()) return false;
      }
    }
    for (std::size_t i = 0; i < equations_.stages.size() * count; ++i) {
      moved += classes_.sizes[i % count] * std::abs(now[i] - before[i]);
    }
    const double speed = moved / (path_.time() - path_.previous_time());
    return speed * std::max(path_.time(), slowest_) <= path_.negligible();
  }

  void read_nodes(const std::vector<double>& unknowns) {
    curves_.at_end = equations_.node_chances(unknowns);
    for (const NodeId each : classes_.of_node) {
      double ever = 0;
      for (std::size_t stage = 0; stage < equations_.stages.size(); ++stage) {
        if (equations_.stages.list[stage].never_infected) continue;
        ever += unknowns[stage * classes_.count() + each];
      }
      curves_.ever_infected.push_back(std::clamp(ever, 0.0, 1.0));
    }
  }

  const Equations& equations_;
  const Classes& classes_;
  const Groups& groups_;
  const TimeGrid& grid_;
  Control& control_;
  Trajectory path_;
  const bool discrete_;
  const std::size_t cells_;
  const std::optional<double> until_;
  double most_points_ = 0;  // unless the user chose the spacing
  double every_ = 0;        // 0 until the first step shows the scale of time
  double slowest_ = 0;
  bool over_ = false;
  bool rising_ = true;
  PredictedCurves curves_;
};

}  // namespace

PredictedCurves follow(Equations& equations, const Groups& groups, const TimeGrid& grid,
                       Control& control) {
  return CurveFollower(equations, groups, grid, control).run();
}

Classes alike_nodes(const Process& process, const Groups& groups, const Probabilities& start) {
  Classes classes(process.network->node_count());
  if (!groups.names.empty()) classes.split_by([&](NodeId node) { return groups.of_node[node]; });
  classes.split_by_parameters(process);
  for (const std::vector<double>& chances : start) {
    classes.split_by([&](NodeId node) { return chances[node]; });
  }
  return classes;
}

PredictedCurves individual_curves(const Process& process, const InitialConditions& starts,
                                  const Groups& groups, std::vector<double> times,
                                  Control& control) {
  if (times.empty()) return {};
  const Probabilities start = starts.chances(process.state_count());
  const auto equations = mean_field_equations(
      process, Mixing::quenched(process, alike_nodes(process, groups, start)), start);
  return follow(*equations, groups, {.times = std::move(times)}, control);
}

Table predicted_series(const Process& process, const Groups& groups,
                       const PredictedCurves& curves) {
  Numbers times, means;
  TextList parts, states;
  std::vector<Quantity> quantities = quantities_of(process.model, {});
  quantities.resize(process.state_count() + process.model.totals.size());
  for (std::size_t point = 0; point < curves.times.size(); ++point) {
    for (std::size_t part = 0; part <= groups.names.size(); ++part) {
      const double* counts = &curves.counts[point][part * process.state_count()];
      for (const Quantity& quantity : quantities) {
        times.push_back(curves.times[point]);
        parts.push_back(part == 0 ? "all" : groups.names[part - 1]);
        states.push_back(quantity.name);
        means.push_back(0);
        for (const State state : states_below(process.state_count()))
          means.back() += contains(quantity.nodes.states, state) ? counts[state] : 0;
      }
    }
  }
  Table table{"series"};
  table.add("time", std::move(times));
  table.add("group", std::move(parts));
  table.add("state", std::move(states));
  table.add("mean", std::move(means));
  for (const char* name : {"sd", "q05", "median", "q95"})
    table.add(name, Numbers(table.rows(), NAN));
  return table;
}

}  // namespace netspread
