#include "commands/simulation_pictures.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "numerics/eigensolver.hpp"
#include "report/charts/replay.hpp"
#include "report/charts/replay_layout.hpp"
#include "report/page/pictures.hpp"
#include "simulate/methods.hpp"
#include "simulate/run/run.hpp"
#include "simulate/simulator.hpp"
#include "theory/mean_field/curves.hpp"

namespace netspread {
namespace {

constexpr NodeId most_drawn_whole = 1000;
constexpr NodeId nodes_in_a_sample = 500;
constexpr double wanted_frames = 100;
constexpr double most_replay_work = 3e8;  // visits to arcs
constexpr double most_replay_size = 2e7;  // nodes and arcs

/// The highest rate or chance at which a node moves on by itself.
double fastest_spontaneous(const Process& process) {
  double rate = 0;
  for (const SpontaneousTransition& transition : process.spontaneous)
    rate = std::max(rate, transition.value.max());
  for (const Sojourn& sojourn : process.sojourns) rate = std::max(rate, 1 / sojourn.period.mean());
  return rate;
}

/// In visits to a node or an arc: up to a fifth of a second.
constexpr double most_mean_field_work = 4e7;

/// Worked out beforehand, and never from a clock, so that the same command gives the same page.
double mean_field_work(const Plan& plan, double horizon) {
  const Process& process = plan.process;
  const Network& network = plan.network();
  double evaluations = horizon;
  if (process.time == Time::continuous) {
    double rate = fastest_spontaneous(process);
    for (const InducedTransition& transition : process.induced) {
      std::vector<double> into(network.node_count());
      network.out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
        into[target] += transition.along(source, target, arc);
      });
      rate += std::ranges::max(into);
    }
    evaluations = 300 + 2 * horizon * rate;  // The fastest node limits the solver's step.
  }
  double stages = static_cast<double>(process.state_count());
  for (const Sojourn& sojourn : process.sojourns) {
    stages += process.time == Time::discrete ? 5 * sojourn.period.mean() : 100;
  }
  const double arcs = static_cast<double>(network.out.arc_count() * process.induced.size());
  return evaluations * (arcs + stages * network.node_count());
}

/// Nothing where it doesn't apply, or would cost too much.
std::optional<Table> mean_field_series(const Plan& plan, const Output& output, Control& control) {
  Numbers times = output.table("series").numbers("time");
  times.erase(std::unique(times.begin(), times.end()), times.end());
  if (!methods::mean_field_overlay.serves(traits_of(plan)) || times.size() < 2) return std::nullopt;
  if (mean_field_work(plan, times.back()) > most_mean_field_work) return std::nullopt;
  try {
    return predicted_series(
        plan.process, plan.groups,
        individual_curves(plan.process, plan.starts, plan.groups, times, control));
  } catch (const InputError&) {
    return std::nullopt;
  } catch (const NotConverged&) {
    return std::nullopt;
  }
}

/// Notes the states and statuses of the nodes that are drawn, at most once for each tick of the
/// series.
class FrameRecorder : public Observer {
 public:
  using Change = RecordedRun::Change;

  FrameRecorder(const Plan& plan, const std::vector<NodeId>& nodes)
      : plan_(plan), latest_(nodes.size(), SIZE_MAX) {
    for (NodeId place = 0; place < nodes.size(); ++place) places_[nodes[place]] = place;
  }

  bool start(Run& /*run*/) override { return true; }
  void on_move(const Move& move) override {
    if (Change* change = change_of(move.node, move.time)) change->state = move.to;
  }
  void on_status(double time, NodeId node, std::uint8_t status, bool has) override {
    if (status >= plan_.policies.status_names.size()) return;
    if (Change* change = change_of(node, time)) {
      const StatusSet bit = StatusSet{1} << status;
      change->statuses = has ? change->statuses | bit : change->statuses & ~bit;
    }
  }

  std::vector<Change> changes;

 private:
  /// Null for a node that is not drawn.
  Change* change_of(NodeId node, double time) {
    const auto drawn = places_.find(node);
    if (drawn == places_.end()) return nullptr;
    std::size_t& latest = latest_[drawn->second];
    const std::uint64_t tick = plan_.tick_from(time);
    if (latest != SIZE_MAX && changes[latest].tick == tick) return &changes[latest];
    Change change = latest == SIZE_MAX ? Change{0, drawn->second, 0, 0} : changes[latest];
    change.tick = tick;
    latest = changes.size();
    return &changes.emplace_back(change);
  }

  const Plan& plan_;
  std::unordered_map<NodeId, NodeId> places_;
  std::vector<std::size_t> latest_;
};

double size_of_network(const Plan& plan) {
  return 1.0 * plan.network().node_count() + plan.network().out.arc_count();
}

bool replay_is_cheap(const Plan& plan, const Json& summary) {
  double steps = summary["end_time"]["q95"];
  if (plan.process.time == Time::continuous) steps *= fastest_spontaneous(plan.process);
  const double busy_share = summary["peak"]["q95"].get<double>() / plan.network().node_count();
  return size_of_network(plan) <= most_replay_size &&
         steps * busy_share * size_of_network(plan) <= most_replay_work;
}

Plan one_run_of(Plan plan, double horizon) {
  plan.runs = 1;
  plan.logged_runs = 0;
  plan.detail = Detail::curves;
  plan.every_given = false;  // so that a long run gets fewer frames, and no refusal
  plan.every_divisor = 1;
  plan.every = std::ceil(std::max(horizon, 1.0) / wanted_frames);
  if (plan.process.time == Time::continuous && horizon > 0) {
    plan.every = std::exp2(std::round(std::log2(horizon / wanted_frames)));
  }
  return plan;
}

RecordedRun record_run(Plan plan, Random& random, Control& control) {
  const Network& network = plan.network();
  const auto infected = [&](State state) { return plan.process.model.infected(state); };
  const auto start = std::ranges::find_if(plan.starts.fixed, infected) - plan.starts.fixed.begin();
  const NodeId all = network.node_count();
  std::vector<NodeId> nodes =
      nodes_around(network, static_cast<NodeId>(start) % all,
                   all <= most_drawn_whole ? all : nodes_in_a_sample, random);
  plan.groups = {};
  plan.cells_shown = (nodes.size() + (nodes.size() < all ? 2 : 1)) * plan.state_count();
  FrameRecorder recorder(plan, nodes);
  plan.observer = &recorder;
  Ensemble run = simulate(plan, nullptr, control);
  return {std::move(nodes), std::move(recorder.changes), std::move(run.tally.series),
          run.outcomes.rows[0].ever_infected};
}

/// Most runs may die out at once, and there is nothing to see in those. So it tries again until a
/// major outbreak comes, or else keeps the largest.
RecordedRun record_an_outbreak(Plan& plan, const Json& major, Control& control) {
  const InitialConditions starts = plan.starts;
  const std::uint64_t seed = plan.seed;
  const double affordable = std::clamp(most_replay_size / size_of_network(plan), 3.0, 40.0);
  const int tries = major["probability"] > 0 ? static_cast<int>(affordable) : 1;
  std::optional<RecordedRun> best;
  for (int attempt = 0; attempt < tries; ++attempt) {
    Random random(seed, "replay", attempt);
    plan.starts = {starts.drawn(random)};  // now, so that the sample can be taken around a start
    plan.seed = random.next();
    RecordedRun take = record_run(plan, random, control);
    if (!best || take.reach > best->reach) best.emplace(std::move(take));
    if (best->reach >= major["threshold"]) break;
  }
  return std::move(*best);
}

Json replay_of(const Plan& plan, const Output& output, Control& control) {
  const Json& summary = output.summary;
  if (plan.policies.steered)
    return {{"caption",
             "There is no replay, as a further run would lack what was done between the steps."}};
  if (!replay_is_cheap(plan, summary)) {
    return {{"caption", "There is no replay, as a further run of this size would take too long."}};
  }
  Plan one = one_run_of(plan, std::ranges::max(output.table("runs").numbers("end_time")));
  try {
    if (plan.runs == 1 && summary["engine"] != "lanes") {  // Lanes can't show single moves.
      Random random(plan.seed, "replay");
      return replay_json(one, record_run(one, random, control), "The run above.", control);
    }
    const Json& major = summary["major_outbreak"];
    const bool picked = major["probability"] > 0 && major["probability"] < 1;
    return replay_json(
        one, record_an_outbreak(one, major, control),
        picked ? "A further run, picked from a few for taking off." : "A further run.", control);
  } catch (const InputError& refusal) {  // The results are good all the same.
    return {{"caption", fmt::format("There is no replay: {}.", refusal.what())}};
  }
}

}  // namespace

Illustrator simulation_pictures(Plan plan, std::shared_ptr<const Network> network) {
  return [plan = std::make_shared<const Plan>(std::move(plan)), network = std::move(network)](
             const Output& output, Pictures& pictures, Control& control) {
    const auto mean_field = mean_field_series(*plan, output, control);
    add_simulation_charts(*plan, output, mean_field ? &*mean_field : nullptr, pictures);
    pictures.replay = replay_of(*plan, output, control);
    if (output.summary.contains("time_unit")) pictures.replay["unit"] = output.summary["time_unit"];
  };
}

}  // namespace netspread
