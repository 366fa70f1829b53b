#include "options/policy_file.hpp"
#include <algorithm>
#include "formats/io/toml_file.hpp"
#include "model/model.hpp"
#include "model/policy.hpp"

namespace netspread {
namespace {

constexpr std::string_view status_keys = "infectivity susceptibility contacts scale";
constexpr std::string_view policy_keys =
    "name on when at every from to per times who layers window chance limit order delay was if "
    "unless "
    "status for until lift move";

PolicyEntry read_policy_entry(const std::string& key, const toml::node& node,
                              const std::string& path) {
  PolicyEntry entry{key,
                    fmt::format("{}, {}", toml_place(node, path), is_name(key) ? key : quote(key))};
  if (!node.is_table()) {
    entry.texts = toml_texts(node, path);
    return entry;
  }
  entry.table.emplace();
  for (const auto& [name, value] : toml_entries(node, path, key))
    entry.table->emplace_back(name, toml_text(*value, path));
  return entry;
}

PolicySection read_policy_section(const toml::node& node, const std::string& path,
                                  const std::string& kind, std::string_view keys) {
  PolicySection section{.where = toml_place(node, path)};
  for (const auto& [key, value] : toml_entries(node, path, "a " + kind)) {
    find_name(split(keys, ' '), key, "a key of a " + kind, toml_place(*value, path));
    const bool is_unbounded =
        is_one_of(key, "for limit times to") && value->value<double>() == HUGE_VAL;
    if (is_unbounded) continue;  // as by default
    section.entries.push_back(read_policy_entry(key, *value, path));
  }
  return section;
}

void add_policy_sections(const toml::node& node, const std::string& path, PolicyText& text) {
  if (!node.is_array())
    refuse("{}: start each policy with [[policy]], in double brackets", toml_place(node, path));
  for (const toml::node& each : *node.as_array()) {
    if (text.policies.size() == max_policies)
      refuse("{}: there may be at most {} policies", toml_place(each, path), max_policies);
    text.policies.push_back(read_policy_section(each, path, "policy", policy_keys));
  }
}

}  // namespace

const std::string& PolicyEntry::text() const {
  if (table || texts.size() != 1) refuse("{}: give a single value here", where);
  return texts[0];
}

const PolicyEntry* PolicySection::find(std::string_view key) const {
  const auto found = std::ranges::find(entries, key, &PolicyEntry::key);
  return found == entries.end() ? nullptr : &*found;
}

PolicyText read_policy_files(Job& job) {
  const std::vector<std::string> keys = {"status", "policy", "parameters", "format"};
  PolicyText text;
  for (const std::string& source : job.list("policy")) {
    const toml::table file = read_toml(source, "policy", job);
    const std::string path = toml_name(source, "policy");
    if (file.size() == (file.contains("format") ? 1 : 0))
      refuse("{}: it is empty; add a [status.NAME] and a [[policy]], or leave it out", path);
    const std::size_t earlier = text.policies.size();
    for (const auto& [key, node] : toml_entries(file, path, "policies")) {
      find_name(keys, key, "a part of a policy file", toml_place(*node, path));
      if (key == "policy") add_policy_sections(*node, path, text);
      if (key == "policy" || key == "format") continue;
      for (const auto& [name, inner] : toml_entries(*node, path, '[' + key + ']')) {
        if (key == "parameters") {
          text.parameters.push_back(read_policy_entry(name, *inner, path));
        } else {
          text.statuses.push_back(read_policy_section(*inner, path, "status", status_keys));
          text.statuses.back().name = name;
        }
      }
    }
    for (PolicySection& policy : std::span(text.policies).subspan(earlier))
      policy.folder = path == source ? std::filesystem::path(source).parent_path() : "";
  }
  return text;
}

}  // namespace netspread
