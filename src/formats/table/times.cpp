#include "formats/table/times.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "network/attributes.hpp"
#include "network/components.hpp"

namespace netspread {
namespace {

/// An end makes a duration, unless the file has those too.
void add_durations_from_ends(FileNetwork& file) {
  auto& columns = file.raw.edge_columns;
  const EdgeColumn *time = find_edge_column(columns, "time"),
                   *end = find_edge_column(columns, "end");
  if (time == nullptr || find_edge_column(columns, "duration") != nullptr) return;
  if (const auto fault = file.unusable_columns.find("end"); fault != file.unusable_columns.end()) {
    file.unusable_columns.emplace("duration", fault->second);
  }
  if (end == nullptr) return;
  EdgeColumn durations{"duration", end->values};
  for (std::size_t row = 0; row < time->values.size(); ++row)
    durations.values[row] -= time->values[row];
  columns.push_back(std::move(durations));
  file.time_scale.durations_from_ends = true;
}

}  // namespace

std::shared_ptr<TimedRows> take_times(FileNetwork& file, const ReadSettings& settings,
                                      Context& context) {
  add_durations_from_ends(file);
  const bool keep_column = settings.wants_column("time");
  auto& columns = file.raw.edge_columns;
  const auto find = [&](std::string_view name) {
    return std::ranges::find_if(columns, [&](auto& column) { return lower(column.name) == name; });
  };
  const auto times = find("time");
  if (times == columns.end() && !file.unusable_columns.contains("time")) return nullptr;
  if (!keep_column && !settings.follows_times) {
    context.warnings.add(
        "times were ignored: contacts at any time make one static network{}; simulate --temporal "
        "follows them",
        settings.weight ? "" : ", and --weight count weighs a pair by its rows");
  }
  auto timed = std::make_shared<TimedRows>();
  timed->scale = file.time_scale;
  for (const char* name : {"duration", "time"}) {
    const auto unusable = file.unusable_columns.find(name);
    if (unusable != file.unusable_columns.end()) timed->fault = unusable->second;
  }
  if (times == columns.end()) return timed;
  timed->rows = file.raw.rows;
  if (const auto durations = find("duration"); durations != columns.end()) {
    timed->durations = durations->values;
  }
  timed->times = keep_column ? times->values : std::move(times->values);
  if (!keep_column) columns.erase(times);
  if (timed->scale.durations_from_ends && !settings.wants_column("duration")) columns.pop_back();
  return timed;
}

void keep_times_of_largest_component(TimedRows& timed, const Network& network,
                                     const Control& control) {
  const Components components = find_components(network, control);
  const NodeId largest = components.largest();
  std::vector<NodeId> renumbered(network.node_count());
  for (NodeId node = 0, next = 0; node < network.node_count(); ++node) {
    if (components.of_node[node] == largest) renumbered[node] = next++;
  }
  std::size_t kept = 0;
  for (std::size_t row = 0; row < timed.rows.size(); ++row) {
    const auto [source, target] = timed.rows[row];
    if (components.of_node[source] != largest) continue;
    timed.rows[kept] = {renumbered[source], renumbered[target]};
    if (!timed.durations.empty()) timed.durations[kept] = timed.durations[row];
    timed.times[kept++] = timed.times[row];
  }
  timed.rows.resize(kept);
  timed.times.resize(kept);
  if (!timed.durations.empty()) timed.durations.resize(kept);
}

}  // namespace netspread
