#include "report/theory_words.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace netspread {
namespace {

const char* kind_of_time(const Process& process) {
  return process.time == Time::discrete ? "discrete" : "continuous";
}

}  // namespace

Output output_about(const Process& process) {
  Output output;
  output.summary["model"] = process.model.name;
  output.summary["time"] = kind_of_time(process);
  return output;
}

std::string model_and_network(const Process& process) {
  return fmt::format("Model {} in {} time on {}", process.model.name, kind_of_time(process),
                     describe(*process.network));
}

std::string aligned_head(WordRows rows) {
  constexpr std::size_t shown = 21;
  if (rows.size() <= shown) return aligned(rows);
  const std::size_t hidden = rows.size() - shown;
  rows.resize(shown);
  return aligned(rows) + fmt::format("  and {} more\n", hidden);
}

std::vector<NodeId> highest_nodes(const std::vector<double>& values, std::size_t count) {
  std::vector<NodeId> top;
  for (NodeId node = 0; node < values.size(); ++node) {
    if (!(values[node] > (top.size() < count ? 0 : values[top.back()]))) continue;
    // Values that are equal but for rounding go by node order.
    const auto lower = [&](NodeId other) { return values[other] < values[node] * (1 - 1e-9); };
    top.insert(std::find_if(top.begin(), top.end(), lower), node);
    if (top.size() > count) top.pop_back();
  }
  return top;
}

TextList labels_of(const Network& network, const std::vector<NodeId>& nodes) {
  TextList labels;
  for (const NodeId node : nodes) labels.push_back(network.labels[node]);
  return labels;
}

Json number_or_null(double value) {
  return std::isfinite(value) ? Json(value) : Json();
}

}  // namespace netspread
