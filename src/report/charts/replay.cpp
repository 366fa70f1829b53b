// A replay is a plan of one run in which each node drawn is a group of its own. The curves by group
// are then the nodes' states, so every engine and model can give one, and none does anything for
// it.
#include "report/charts/replay.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "network/drawing.hpp"
#include "report/charts/common.hpp"
#include "report/page/markup.hpp"
#include "report/page/palette.hpp"
#include "simulate/ensemble.hpp"

namespace netspread {
namespace {

constexpr NodeId most_drawn_whole = 1000;
constexpr NodeId nodes_in_a_sample = 500;
constexpr std::size_t most_edges_drawn = 3000;
constexpr double wanted_frames = 100;
constexpr double most_replay_work = 3e8;  // visits to arcs
constexpr double most_replay_size = 2e7;  // nodes and arcs

struct Take {
  std::vector<NodeId> nodes;
  Ensemble ensemble;

  NodeId reach() const { return ensemble.outcomes.rows[0].ever_infected; }
};

double size_of_network(const Plan& plan) {
  return 1.0 * plan.network().node_count() + plan.network().out.arc_count();
}

bool replay_is_cheap(const Plan& plan, const Json& summary) {
  double steps = summary["end_time"]["q95"];
  if (plan.process.time == Time::continuous) steps *= fastest_exit(plan.process);
  const double busy_share = summary["peak"]["q95"].get<double>() / plan.network().node_count();
  return size_of_network(plan) <= most_replay_size &&
         steps * busy_share * size_of_network(plan) <= most_replay_work;
}

Plan one_run_of(Plan plan, double horizon) {
  plan.runs = 1;
  plan.logged_runs = 0;
  plan.every_given = false;  // so that a long run gets fewer frames, and no refusal
  plan.every = std::ceil(std::max(horizon, 1.0) / wanted_frames);
  if (plan.process.time == Time::continuous && horizon > 0) {
    plan.every = std::exp2(std::round(std::log2(horizon / wanted_frames)));
  }
  return plan;
}

Take film(Plan& plan, Random& random, Control& control) {
  const Network& network = plan.network();
  const auto infected = [&](State state) { return plan.process.model.infected(state); };
  const auto start = std::ranges::find_if(plan.starts.fixed, infected) - plan.starts.fixed.begin();
  const NodeId all = network.node_count();
  std::vector<NodeId> nodes =
      nodes_around(network, static_cast<NodeId>(start) % all,
                   all <= most_drawn_whole ? all : nodes_in_a_sample, random);
  const auto drawn = static_cast<NodeId>(nodes.size());
  plan.groups = {std::vector<std::string>(drawn), std::vector(all, drawn),
                 std::vector<NodeId>(drawn, 1)};
  for (NodeId place = 0; place < drawn; ++place) plan.groups.of_node[nodes[place]] = place;
  if (drawn < all) {
    plan.groups.names.emplace_back();
    plan.groups.sizes.push_back(all - drawn);
  }
  return {std::move(nodes), simulate(plan, "auto", control)};
}

/// Most runs may die out at once, and there is nothing to see in those. So it tries again until a
/// major outbreak comes, or else keeps the largest.
Take film_an_outbreak(Plan& plan, const Json& major, Control& control) {
  const Starts starts = plan.starts;
  const std::uint64_t seed = plan.seed;
  const double affordable = std::clamp(most_replay_size / size_of_network(plan), 3.0, 40.0);
  const int tries = major["probability"] > 0 ? static_cast<int>(affordable) : 1;
  std::optional<Take> best;
  for (int attempt = 0; attempt < tries; ++attempt) {
    Random random(seed, "replay", attempt);
    plan.starts = {starts.drawn(random)};  // now, so that the sample can be taken around a start
    plan.seed = random.next();
    Take take = film(plan, random, control);
    if (!best || take.reach() > best->reach()) best.emplace(std::move(take));
    if (best->reach() >= major["threshold"]) break;
  }
  return std::move(*best);
}

void add_frames(const Plan& plan, const Take& take, Json& replay) {
  take.ensemble.tally.series.for_each_point(
      [&](std::uint64_t tick, const std::vector<Spread>& cells) {
        std::string frame(take.nodes.size(), '0');
        Integers counts;
        for (const State state : states_below(plan.state_count())) {
          counts.push_back(std::llround(cells[state].mean));
          for (std::size_t place = 0; place < frame.size(); ++place) {
            if (cells[plan.cell(place + 1, state)].mean > 0)
              frame[place] = static_cast<char>('0' + state);
          }
        }
        replay["times"].push_back(plan.time_of(tick));
        replay["counts"].push_back(counts);
        replay["frames"].push_back(frame);
      });
}

std::string replay_caption(const Plan& plan, const Take& take, const Drawing& drawing) {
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

Json replay_of(const Plan& plan, const Take& take, const std::string& which,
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

double fastest_exit(const Process& process) {
  double rate = 0;
  for (const Exit& exit : process.exits) rate = std::max(rate, exit.value.max());
  for (const Stay& stay : process.stays) rate = std::max(rate, 1 / stay.period.mean());
  return rate;
}

Json replay_json(const Plan& plan, const Output& output, Control& control) {
  const Json& summary = output.summary;
  if (!replay_is_cheap(plan, summary)) {
    return {{"caption", "There is no replay, as a further run of this size would take too long."}};
  }
  Plan one = one_run_of(plan, std::ranges::max(output.table("runs").numbers("end_time")));
  try {
    if (plan.runs == 1 && summary["engine"] != "lanes") {  // In lanes, groups change the draws.
      Random random(plan.seed, "replay");
      return replay_of(one, film(one, random, control), "The run above.", control);
    }
    const Json& major = summary["major_outbreak"];
    const bool picked = major["probability"] > 0 && major["probability"] < 1;
    return replay_of(one, film_an_outbreak(one, major, control),
                     picked ? "A further run, picked from a few for taking off." : "A further run.",
                     control);
  } catch (const InputError& refusal) {  // The results are good all the same.
    return {{"caption", fmt::format("There is no replay: {}.", refusal.what())}};
  }
}

}  // namespace netspread
