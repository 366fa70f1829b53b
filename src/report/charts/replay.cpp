#include "report/charts/replay.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "base/text.hpp"
#include "report/charts/common.hpp"
#include "report/charts/replay_layout.hpp"
#include "report/page/markup.hpp"
#include "report/page/palette.hpp"
#include "report/time_lost.hpp"

namespace netspread {
namespace {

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
  take.series.for_each_point([&](std::uint64_t tick, const std::vector<Statistics>& cells) {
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
  std::string text = fmt::format(" It reached {}.", counted(take.reach, "node"));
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

}  // namespace

Json replay_json(const Plan& plan, const RecordedRun& take, const std::string& which,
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

}  // namespace netspread
