#include "report/charts/replay.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <unordered_map>

#include "base/text.hpp"
#include "report/charts/common.hpp"
#include "report/charts/replay_layout.hpp"
#include "report/page/markup.hpp"
#include "report/page/palette.hpp"
#include "report/time_lost.hpp"
#include "simulate/run/run.hpp"
#include "simulate/simulator.hpp"

namespace netspread {
namespace {

constexpr NodeId most_drawn_whole = 1000;
constexpr NodeId nodes_in_a_sample = 500;
constexpr double wanted_frames = 100;
constexpr double most_replay_work = 3e8;  // visits to arcs
constexpr double most_replay_size = 2e7;  // nodes and arcs

/// Notes the states and statuses of the nodes that are drawn, at most once for each tick of the
/// series.
class FrameRecorder : public Observer {
 public:
  struct Change {
    std::uint64_t tick;  // the first that shows it
    NodeId place;
    State state;
    StatusSet statuses;
  };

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

/// 0 for none, or else 1 and the place of a status. A node has room for one, and those that cost
/// time come first.
int status_shown(StatusSet held, StatusSet costly) {
  return held == 0 ? 0 : 1 + std::countr_zero((held & costly) != 0 ? held & costly : held);
}

void add_frames(const Plan& plan, const RecordedRun& take, Json& replay) {
  const std::size_t statuses = plan.policies.status_names.size();
  StatusSet costly = 0;
  for (std::size_t status = 0; status < statuses; ++status) {
    if (costs_time(plan.policies, status)) costly |= StatusSet{1} << status;
  }
  std::string frame(take.nodes.size(), '0'), rings = frame;
  auto change = take.changes.begin();
  take.ensemble.tally.series.for_each_point(
      [&](std::uint64_t tick, const std::vector<Statistics>& cells) {
        for (; change != take.changes.end() && change->tick <= tick; ++change) {
          frame[change->place] = static_cast<char>('0' + change->state);
          rings[change->place] = static_cast<char>('0' + status_shown(change->statuses, costly));
        }
        Integers counts;
        for (std::size_t cell = 0; cell < cells.size(); ++cell) {
          if (cell < plan.state_count() || cell >= plan.first_status())
            counts.push_back(std::llround(cells[cell].mean));
        }
        replay["times"].push_back(plan.time_of(tick));
        replay["counts"].push_back(counts);
        replay["frames"].push_back(frame);
        if (statuses > 0) replay["status_frames"].push_back(rings);
      });
}

std::string replay_caption(const Plan& plan, const RecordedRun& take, const ReplayLayout& layout) {
  const NodeId all = plan.network().node_count();
  std::string text = fmt::format(" It reached {}.", counted(take.reach(), "node"));
  if (take.nodes.size() < all) {
    text += fmt::format(
        " The drawing is a sample of {} of the {}, gathered by following a few edges from each "
        "node in turn; the counts are of the whole network.",
        take.nodes.size(), counted(all, "node"));
  }
  text += layout.caption;
  if (!plan.policies.status_names.empty()) text += " A ring is a status.";
  return text + (plan.network().directed ? " Directions are not drawn." : "");
}

/// The susceptible are pale. A dot can't be dashed, so where the palette repeats it goes on with
/// Tol's muted colours.
std::string node_colour(int place) {
  constexpr std::array further = {"#ddcc77", "#882255", "#999933", "#332288",
                                  "#44aa99", "#661100", "#aa4499", "#117733"};
  if (place == hue::blue) return "#b3d1e6";
  return place < hue::count ? palette_colour(place)
                            : further[static_cast<std::size_t>(place) % further.size()];
}

void add_layout(const ReplayLayout& layout, Json& replay) {
  const auto on_page = [](double length) { return std::lround(1000 * length); };
  for (const Drawing::Place& point : layout.drawing.points) {
    replay["x"].push_back(on_page(point.x));
    replay["y"].push_back(on_page(point.y));
  }
  for (const auto& [source, target] : layout.drawing.edges) {
    replay["edges"].push_back(source);
    replay["edges"].push_back(target);
  }
  constexpr double heading_size = 0.028;  // as in the page's script
  for (const auto& [text, place, width] : layout.headings) {
    replay["groups"].push_back(fitted(text, width / heading_size));
    replay["group_places"].push_back({on_page(place.x), on_page(place.y)});
  }
  if (layout.spacing > 0) replay["spacing"] = on_page(layout.spacing);
}

Json replay_of(const Plan& plan, const RecordedRun& take, const std::string& which,
               const Control& control) {
  const ReplayLayout layout = lay_out_replay(plan, take.nodes, control);
  Json replay = {{"caption", which + replay_caption(plan, take, layout)},
                 {"states", plan.process.model.states},
                 {"statuses", plan.policies.status_names},
                 {"edges", Json::array()}};
  for (const int colour : state_colours(plan.process.model)) {
    replay["colours"].push_back(node_colour(colour));
  }
  for (std::size_t status = 0; status < plan.policies.status_names.size(); ++status)
    replay["colours"].push_back(palette_colour(status_colour(status)));
  for (const NodeId node : take.nodes)
    replay["labels"].push_back(clipped(plan.network().labels[node], 40));
  add_layout(layout, replay);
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
