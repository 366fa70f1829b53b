#include "simulate/run/quasi_stationary.hpp"

#include <algorithm>
#include "simulate/methods.hpp"
#include "simulate/run/run.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_snapshots = 1024;
constexpr std::size_t fewest_snapshots = 16;
constexpr std::size_t most_stored_nodes = 1 << 24;

}  // namespace

QuasiStationary::QuasiStationary(const Plan& plan)
    : model_(plan.process.model),
      until_(*plan.until),
      first_spacing_(plan.process.time == Time::discrete
                         ? 1
                         : std::min(until_, 1 / plan.process.spontaneous[0].value.max()) / 16),
      places_(plan.network().node_count()) {}

bool QuasiStationary::start(Run& /*run*/) {
  infected_.clear();
  snapshots_.clear();
  stored_nodes_ = next_number_ = 0;
  spacing_ = first_spacing_;
  now_ = 0;
  sums_ = {};
  return true;
}

void QuasiStationary::on_move(const Move& move) {
  const auto [time, node, source, from, to] = move;
  // A recovery at the very start must find a snapshot too.
  if (next_number_ == 0 && model_.infected(from)) take_snapshot();
  if (time > now_) pass_to(time);
  if (model_.infected(to)) {
    places_[node] = static_cast<std::uint32_t>(infected_.size());
    infected_.push_back(node);
  } else if (model_.infected(from)) {
    places_[infected_.back()] = places_[node];
    infected_[places_[node]] = infected_.back();
    infected_.pop_back();
  }
  due = infected_.empty() ? time : HUGE_VAL;
}

void QuasiStationary::pass_to(double time) {
  const double averaged = time - std::max(now_, until_ / 2);
  if (averaged > 0) {
    const auto count = static_cast<double>(infected_.size());
    sums_.mean += averaged * count;
    sums_.mean_square += averaged * count * count;
  }
  while (static_cast<double>(next_number_) * spacing_ < time) take_snapshot();
  now_ = time;
}

void QuasiStationary::take_snapshot() {
  snapshots_.push_back({next_number_++, infected_});
  stored_nodes_ += infected_.size();
  if (2 * snapshots_.front().number < snapshots_.back().number) {
    stored_nodes_ -= snapshots_.front().infected.size();
    snapshots_.pop_front();
  }
  if (snapshots_.size() <=
      (stored_nodes_ > most_stored_nodes ? fewest_snapshots : most_snapshots)) {
    return;
  }
  std::erase_if(snapshots_, [](const Snapshot& each) { return each.number % 2 == 1; });
  stored_nodes_ = 0;
  for (Snapshot& each : snapshots_) {
    each.number /= 2;
    stored_nodes_ += each.infected.size();
  }
  next_number_ = (next_number_ + 1) / 2;
  spacing_ *= 2;
}

void QuasiStationary::act(double /*time*/, Run& run, Actions& actions) {
  if (now_ > until_ / 2) ++sums_.revivals;
  const Snapshot& past =
      snapshots_[run.random.below(static_cast<std::uint32_t>(snapshots_.size()))];
  for (const NodeId node : past.infected) actions.move(node, run.plan.process.induced[0].to);
}

void QuasiStationary::finish(const Run& run, Outcomes& outcomes) {
  pass_to(until_);
  outcomes.stationary[run.number()] = {sums_.mean / (until_ / 2), sums_.mean_square / (until_ / 2),
                                       sums_.revivals};
}

void check_quasi_stationary(const Plan& plan) {
  const Process& process = plan.process;
  const bool is_sis =
      process.is_sis() && process.model.infected_states == only(process.induced[0].to);
  if (!is_sis || process.spontaneous[0].value.max() == 0) {
    refuse(
        "--quasi-stationary is for --model sis with --gamma above 0, and no period in its place");
  }
  methods::revival.require(traits_of(plan));
  if (plan.logged_runs > 0)
    refuse("--quasi-stationary can't serve --log-runs; {}", methods::revival.instead);
  if (plan.until == 0) refuse("--quasi-stationary needs time to average over; raise --until");
  if (std::ranges::any_of(plan.starts.draws,
                          [](const auto& draw) { return draw.selector.chances.has_value(); })) {
    refuse("--quasi-stationary needs a start in every run; choose by a count, not by chance:");
  }
  if (plan.starts.counts(plan.state_count())[process.induced[0].to] == 0) {
    refuse("--quasi-stationary needs somebody to start infected; change --infect");
  }
}

}  // namespace netspread
