#include "report/charts/replay_layout.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>
#include <unordered_map>

#include "base/text.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_edges_drawn = 3000;
constexpr std::size_t most_groups_drawn = 40;

/// Two nodes, by their places among those drawn.
struct Tie {
  EdgeRow ends;
  double strength = 0;
  double overlap = 0;  // the Jaccard index of their neighbours
};

/// What an arc of a layer transmits, but for the values of its two nodes.
double arc_strength(const Plan& plan, std::size_t layer, ArcId arc) {
  double strength = plan.network().layers_or_self()[layer].weight(arc);
  if (plan.temporal && plan.temporal->is_timed(layer)) {
    const double length = plan.temporal->length();
    strength *=
        plan.temporal->time_in_contact(plan.temporal->arc_of(layer, arc), 0, length) / length;
  }
  const auto& induced = plan.process.induced;
  const auto contact = std::ranges::find_if(
      induced, [&](const InducedTransition& each) { return plan.process.infects(each); });
  if (contact == induced.end()) return strength;
  if (contact->layers.empty())
    return strength * (contact->arc_betas.empty() ? 1 : contact->arc_betas[arc]);
  const Transmission::LayerBeta& own = contact->layers[layer];
  return strength * own.beta * (own.arc_betas.empty() ? 1 : own.arc_betas[arc]);
}

void find_overlaps(std::vector<Tie>& ties, std::size_t nodes) {
  const std::size_t words = (nodes + 63) / 64;
  std::vector<std::uint64_t> neighbours(nodes * words);
  const auto link = [&](std::size_t one, std::size_t other) {
    neighbours[one * words + other / 64] |= std::uint64_t{1} << other % 64;
  };
  for (const Tie& tie : ties) {
    link(tie.ends.source, tie.ends.target);
    link(tie.ends.target, tie.ends.source);
  }
  for (Tie& tie : ties) {
    double both = 0, either = 0;
    for (std::size_t word = 0; word < words; ++word) {
      const std::uint64_t one = neighbours[tie.ends.source * words + word],
                          other = neighbours[tie.ends.target * words + word];
      both += std::popcount(one & other);
      either += std::popcount(one | other);
    }
    tie.overlap = both / either;
  }
}

/// The strongest first. Among equals, shared neighbours decide, and then chance.
std::vector<Tie> ranked_ties(const Plan& plan, const std::vector<NodeId>& nodes) {
  std::unordered_map<NodeId, NodeId> places;
  for (NodeId place = 0; place < nodes.size(); ++place) places[nodes[place]] = place;
  std::map<std::pair<NodeId, NodeId>, double> strengths;
  const auto layers = plan.network().layers_or_self();
  for (std::size_t layer = 0; layer < layers.size(); ++layer) {
    const Adjacency& out = layers[layer].out;
    for (NodeId place = 0; place < nodes.size(); ++place) {
      for (ArcId arc = out.offsets[nodes[place]]; arc < out.offsets[nodes[place] + 1]; ++arc) {
        if (const auto other = places.find(out.ends[arc]); other != places.end())
          strengths[std::minmax(place, other->second)] += arc_strength(plan, layer, arc);
      }
    }
  }
  std::vector<Tie> ties;
  ties.reserve(strengths.size());
  for (const auto& [ends, strength] : strengths)
    ties.push_back({{ends.first, ends.second}, strength});
  find_overlaps(ties, nodes.size());
  Random(0, "ties").shuffle(ties);
  std::ranges::stable_sort(ties, std::greater(),
                           [](const Tie& tie) { return std::pair(tie.strength, tie.overlap); });
  return ties;
}

/// Each node's few strongest ties, and a maximum spanning forest, so that nothing comes loose.
std::vector<EdgeRow> backbone_of(const std::vector<Tie>& ties, std::size_t nodes,
                                 std::size_t per_node) {
  std::vector<NodeId> parents(nodes);
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](NodeId node) {
    while (parents[node] != node) node = parents[node] = parents[parents[node]];
    return node;
  };
  std::vector<std::size_t> seen(nodes);
  std::vector<EdgeRow> kept;
  for (const Tie& tie : ties) {
    const auto [source, target] = tie.ends;
    const NodeId one = root(source), other = root(target);
    if (std::min(seen[source]++, seen[target]++) < per_node || one != other)
      kept.push_back(tie.ends);
    parents[one] = other;
  }
  return kept;
}

/// A disc for each group, filled by Vogel's spiral. The discs go in rows, in the order of the
/// names.
void place_in_groups(const Groups& groups,
                     const std::map<std::uint32_t, std::vector<NodeId>>& members,
                     ReplayLayout& layout) {
  constexpr double golden_angle = 2 * std::numbers::pi / (std::numbers::phi * std::numbers::phi);
  constexpr double spread = 0.62;  // which leaves neighbours about 1 apart
  const auto radius_of = [](std::size_t count) { return spread * std::sqrt(count) + 0.5; };
  double area = 0, widest = 0;
  for (const auto& [group, places] : members) {
    area += std::pow(2 * radius_of(places.size()) + 2, 2);
    widest = std::max(widest, 2 * radius_of(places.size()) + 2);
  }
  const double page = std::max(1.25 * std::sqrt(area), widest), heading = page / 22;
  double left = 0, top = 0, bottom = 0, right = 0;
  for (const auto& [group, places] : members) {
    const double radius = radius_of(places.size()), width = std::max(2 * radius + 1.5, page / 9);
    if (left + width > page) left = 0, top = bottom + 0.5;
    const Drawing::Place centre{left + width / 2, top + heading + radius};
    for (std::size_t i = 0; i < places.size(); ++i) {
      const auto turn = static_cast<double>(i);
      const double out = spread * std::sqrt(turn + 0.5);
      layout.drawing.points[places[i]] = {centre.x + out * std::cos(turn * golden_angle),
                                          centre.y + out * std::sin(turn * golden_angle)};
    }
    layout.headings.push_back({groups.names[group], {centre.x, top + 0.75 * heading}, width});
    left += width;
    right = std::max(right, left);
    bottom = std::max(bottom, centre.y + radius);
  }
  const double size = std::max(right, bottom);
  for (Drawing::Place& point : layout.drawing.points) point = {point.x / size, point.y / size};
  for (ReplayLayout::Heading& each : layout.headings) {
    each.place = {each.place.x / size, each.place.y / size};
    each.width /= size;
  }
  layout.spacing = 1 / size;
}

std::string backbone_caption(const std::vector<Tie>& ties, std::size_t kept) {
  const char* rule = ties.front().strength > ties.back().strength ? "strongest"
                     : ties.front().overlap > ties.back().overlap ? "most close-knit"
                                                                  : "";
  return fmt::format(" It shows {} of the {} between them{}.", readable(static_cast<double>(kept)),
                     counted(ties.size(), "edge"),
                     *rule == 0 ? "" : fmt::format(": the {} of each node", rule));
}

}  // namespace

ReplayLayout lay_out_replay(const Plan& plan, const std::vector<NodeId>& nodes,
                            const Control& control) {
  const std::size_t count = nodes.size();
  const std::vector<Tie> ties = ranked_ties(plan, nodes);
  // Layers cross each other, so they tangle sooner.
  const std::size_t per_node = plan.network().layers.empty() ? 3 : 2;
  const std::size_t most_per_node = plan.network().layers.empty() ? 4 : 2;
  const bool dense = ties.size() > std::min(most_per_node * count, most_edges_drawn);
  std::map<std::uint32_t, std::vector<NodeId>> members;
  for (NodeId place = 0; place < count && !plan.groups.names.empty(); ++place)
    members[plan.groups.of_node[nodes[place]]].push_back(place);

  ReplayLayout layout;
  if (members.size() > 1 && members.size() <= most_groups_drawn) {
    const bool few = ties.size() <= count;
    layout.drawing = {std::vector<Drawing::Place>(count),
                      backbone_of(ties, count, few ? count : 1)};
    place_in_groups(plan.groups, members, layout);
    layout.caption = " Nodes are placed by group.";
  } else if (dense) {
    const RawNetwork kept =
        numbered_network(static_cast<NodeId>(count), backbone_of(ties, count, per_node));
    std::vector<NodeId> all(count);
    std::iota(all.begin(), all.end(), 0);
    layout.drawing = draw_network(build_network(kept, control), all, SIZE_MAX, control);
  } else {
    layout.drawing = draw_network(plan.network(), nodes, most_edges_drawn, control);
  }
  if (layout.drawing.edges.size() < ties.size())
    layout.caption += backbone_caption(ties, layout.drawing.edges.size());
  return layout;
}

}  // namespace netspread
