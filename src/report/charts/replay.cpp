#include "report/charts/replay.hpp"

#include <algorithm>
#include <cmath>

#include <unordered_map>
#include "base/text.hpp"
#include "network/drawing.hpp"
#include "report/charts/common.hpp"
#include "report/page/markup.hpp"
#include "report/page/palette.hpp"
#include "simulate/run/run.hpp"
#include "simulate/simulator.hpp"

namespace netspread {
namespace {

constexpr NodeId most_drawn_whole = 1000;
constexpr NodeId nodes_in_a_sample = 500;
constexpr std::size_t most_edges_drawn = 3000;
constexpr double wanted_frames = 100;
constexpr double most_replay_work = 3e8;  // visits to arcs
constexpr double most_replay_size = 2e7;  // nodes and arcs

/// Notes the states of the nodes that are drawn, at most once for each tick of the series.
class FrameRecorder : public Observer {
 public:
  struct Change {
    std::uint64_t tick;  // the first that shows it
    NodeId place;
    State to;
  };

  FrameRecorder(const Plan& plan, const std::vector<NodeId>& nodes)
      : plan_(plan), latest_(nodes.size(), SIZE_MAX) {
    for (NodeId place = 0; place < nodes.size(); ++place) places_[nodes[place]] = place;
  }

  bool start(Run& /*run*/) override { return true; }
  void on_move(const Move& move) override {
    const auto drawn = places_.find(move.node);
    if (drawn == places_.end()) return;
    const Change change{plan_.tick_from(move.time), drawn->second, move.to};
    std::size_t& latest = latest_[change.place];
    if (latest == SIZE_MAX || changes[latest].tick != change.tick) {
      latest = changes.size();
      changes.emplace_back();
    }
    changes[latest] = change;
  }

  std::vector<Change> changes;

 private:
  const Plan& plan_;
  std::unordered_map<NodeId, NodeId> places_;
  std::vector<std::size_t> latest_;
};

struct RecordedRun {
  std::vector<NodeId> nodes;
  Ensemble ensemble;
  std::vector<FrameRecorder::Change> changes;

  NodeId reach() const { return ensemble.outcomes.rows[0].ever_infected; }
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
  return {std::move(nodes), simulate(plan, nullptr, control), std::move(recorder.changes)};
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
    if (!best || take.reach() > best->reach()) best.emplace(std::move(take));
    if (best->reach() >= major["threshold"]) break;
  }
  return std::move(*best);
}

void add_frames(const Plan& plan, const RecordedRun& take, Json& replay) {
  std::string frame(take.nodes.size(), '0');
  auto change = take.changes.begin();
  take.ensemble.tally.series.for_each_point(
      [&](std::uint64_t tick, const std::vector<Statistics>& cells) {
        for (; change != take.changes.end() && change->tick <= tick; ++change)
          frame[change->place] = static_cast<char>('0' + change->to);
        Integers counts;
        for (const Statistics& cell : cells) counts.push_back(std::llround(cell.mean));
        replay["times"].push_back(plan.time_of(tick));
        replay["counts"].push_back(counts);
        replay["frames"].push_back(frame);
      });
}

std::string replay_caption(const Plan& plan, const RecordedRun& take, const Drawing& drawing) {
  const NodeId all = plan.network().node_count();
  std::string text = fmt::format(" It reached {}.", counted(take.reach(), "node"));
  if (take.nodes.size() < all) {
    text += fmt::format(
        " The drawing is a sample of {} of the {}, gathered by following a few edges from each "
        "node in turn; the counts are of the whole network.",
        take.nodes.size(), counted(all, "node"));
  }
  if (drawing.edges.size() < drawing.all_edges) {
    text += fmt::format(" It shows {} of the {} between them.",
                        readable(static_cast<double>(drawing.edges.size())),
                        counted(drawing.all_edges, "edge"));
  }
  return text + (plan.network().directed ? " Directions are not drawn." : "");
}

Json replay_of(const Plan& plan, const RecordedRun& take, const std::string& which,
               const Control& control) {
  const Drawing drawing = draw_network(plan.network(), take.nodes, most_edges_drawn, control);
  Json replay = {{"caption", which + replay_caption(plan, take, drawing)},
                 {"states", plan.process.model.states},
                 {"edges", Json::array()}};
  for (const int colour : state_colours(plan.process.model)) {
    replay["colours"].push_back(colour == hue::blue ? "#b3d1e6" : palette_colour(colour));
  }
  for (std::size_t place = 0; place < take.nodes.size(); ++place) {
    replay["labels"].push_back(clipped(plan.network().labels[take.nodes[place]], 40));
    replay["x"].push_back(std::lround(1000 * drawing.points[place].x));
    replay["y"].push_back(std::lround(1000 * drawing.points[place].y));
  }
  for (const auto& [source, target] : drawing.edges) {
    replay["edges"].push_back(source);
    replay["edges"].push_back(target);
  }
  add_frames(plan, take, replay);
  return replay;
}

}  // namespace

double fastest_spontaneous(const Process& process) {
  double rate = 0;
  for (const SpontaneousTransition& transition : process.spontaneous)
    rate = std::max(rate, transition.value.max());
  for (const Sojourn& sojourn : process.sojourns) rate = std::max(rate, 1 / sojourn.period.mean());
  return rate;
}

Json replay_json(const Plan& plan, const Output& output, Control& control) {
  const Json& summary = output.summary;
  if (!replay_is_cheap(plan, summary)) {
    return {{"caption", "There is no replay, as a further run of this size would take too long."}};
  }
  Plan one = one_run_of(plan, std::ranges::max(output.table("runs").numbers("end_time")));
  try {
    if (plan.runs == 1 && summary["engine"] != "lanes") {  // Lanes can't show single moves.
      Random random(plan.seed, "replay");
      return replay_of(one, record_run(one, random, control), "The run above.", control);
    }
    const Json& major = summary["major_outbreak"];
    const bool picked = major["probability"] > 0 && major["probability"] < 1;
    return replay_of(one, record_an_outbreak(one, major, control),
                     picked ? "A further run, picked from a few for taking off." : "A further run.",
                     control);
  } catch (const InputError& refusal) {  // The results are good all the same.
    return {{"caption", fmt::format("There is no replay: {}.", refusal.what())}};
  }
}

}  // namespace netspread
