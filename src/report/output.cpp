#include "report/output.hpp"

#include <algorithm>

#include "base/printable.hpp"
#include "base/text.hpp"

namespace netspread {
namespace {

std::size_t letter_count(std::string_view text) {
  return static_cast<std::size_t>(
      std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xC0) != 0x80; }));
}

}  // namespace

const Table& Output::table(std::string_view name) const {
  std::vector<std::string> names;
  for (const Table& candidate : tables) {
    if (candidate.name == name) return candidate;
    names.push_back(candidate.name);
  }
  refuse("this result has no table {}; it has {}", quote(name), join(names));
}

std::string Output::summary_text() const {
  return summary.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json object_with(const std::vector<std::string>& keys) {
  Json object = Json::object();
  auto& members = object.get_ref<Json::object_t&>();
  members.reserve(keys.size());
  for (const std::string& key : keys) members.emplace_back(key, nullptr);
  return object;
}

std::string describe(const Network& network) {
  return counted(network.node_count(), "node") + " and " +
         counted(network.edge_count(), network.directed ? "arc" : "edge");
}

std::string aligned(std::vector<std::vector<std::string>> rows) {
  for (auto& row : rows) std::ranges::transform(row, row.begin(), printable_line);
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], letter_count(row[i]));
    }
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string gap(widths[i] - letter_count(row[i]), ' ');
      text += "  " + (i == 0 ? row[i] + gap : gap + row[i]);
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

}  // namespace netspread
