#include "store/fixed_draws.hpp"

#include <fstream>

#include "base/text.hpp"
#include "options/paths.hpp"

namespace netspread {
namespace {

constexpr std::uintmax_t largest_summary = 64 << 20;

bool names_nodes(std::string_view option) {
  return is_one_of(option, "infect immune intervene policy nodes at events observed");
}

/// Null unless the file is in a result folder.
nlohmann::json summary_beside(const std::filesystem::path& file) {
  const std::filesystem::path path = file.parent_path() / "summary.json";
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(path, unknown) ||
      !std::filesystem::exists(file.parent_path() / "scenario.toml", unknown) ||
      std::filesystem::file_size(path, unknown) > largest_summary) {
    return nullptr;
  }
  return nlohmann::json::parse(std::ifstream(path), nullptr, /*allow_exceptions=*/false);
}

/// Of the result that an option takes nodes or a fit from; null if there is none.
nlohmann::json summary_behind(const OptionInfo& option, const std::string& value,
                              const Memory* memory) {
  if (option.name == "fitted") {
    const HeldValue* held = find_held(memory, "fitted", value);
    if (held != nullptr) return std::get<const Output*>(*held)->summary;
    return summary_beside(std::filesystem::path(value) / "summary.json");
  }
  const auto path = names_nodes(option.name) ? path_in(option, value) : std::nullopt;
  return path ? summary_beside(*path) : nullptr;
}

void check_if_foreign(const InputFile& input, const Network& network, Job& job) {
  const nlohmann::json summary = summary_beside(input.path);
  if (!summary.is_object() || !summary.contains("network")) return;
  FixedDraws then = draws_in(summary).value_or(job.drawn_once);
  if (!summary.contains("drawn_once") && summary.contains("seed")) {
    for (auto& [name, draw] : then) {  // Release 0.1.0 recorded only its seed.
      if (job.used_seed() && draw.seed == job.seed()) draw.seed = summary["seed"];
    }
  }
  for (const auto& [name, draw] : job.drawn_once) {
    const auto earlier = then.find(name);
    if (earlier == then.end() || earlier->second == draw) continue;
    if (earlier->second.seed != draw.seed) {
      refuse(
          "{} was made for another draw of the {}, with the seed {}; give that as --seed, and vary "
          "--run-seed. To use the file with any draw, copy it out of its folder",
          input.path, name, earlier->second.seed);
    }
    job.warnings.add("{} was made with the {} {}", input.path, name, quote(earlier->second.law));
    return;
  }
  if (summary["network"].at("nodes") == network.node_count() &&
      summary["network"].at("edges") == network.edge_count())
    return;
  job.warnings.add("{} was made for another network, of {} and {}", input.path,
                   counted(summary["network"]["nodes"], "node"),
                   counted(summary["network"]["edges"], "edge"));
}

}  // namespace

Json draws_json(const FixedDraws& draws) {
  Json json = Json::object();
  for (const auto& [name, draw] : draws) json[name] = {{"law", draw.law}, {"seed", draw.seed}};
  return json;
}

std::optional<FixedDraws> draws_in(const nlohmann::json& summary) {
  if (!summary.contains("drawn_once")) return std::nullopt;
  FixedDraws draws;
  for (const auto& item : summary["drawn_once"].items()) {
    draws[item.key()] = {item.value().at("law"), item.value().at("seed")};
  }
  return draws;
}

std::vector<std::string> unshared_draws(const FixedDraws& first, const FixedDraws& second) {
  FixedDraws all = first;
  all.insert(second.begin(), second.end());
  std::vector<std::string> names;
  for (const auto& [name, draw] : all) {
    if (!first.contains(name) || !second.contains(name) || second.at(name) != draw)
      names.push_back(name);
  }
  return names;
}

std::string draws_reminder(const FixedDraws& draws) {
  std::vector<std::string> parts;
  for (const auto& [name, draw] : draws)
    parts.push_back(fmt::format("the {} (seed {})", name, draw.seed));
  return parts.empty()
             ? ""
             : fmt::format("The choice is for this draw of {}; another seed gives another.\n",
                           join(parts, " and "));
}

std::optional<std::string> seed_of_lists(const Options& options, const OptionList& known,
                                         const Memory* memory) {
  for (const auto& [name, value] : options) {
    const auto option = std::ranges::find(known, name, &OptionInfo::name);
    if (option == known.end()) continue;
    const nlohmann::json summary = summary_behind(*option, value, memory);
    if (!summary.is_object() || !summary.contains("seed") || !summary["seed"].is_number_unsigned())
      continue;
    const auto has_that_seed = [&](const nlohmann::json& draw) {
      return draw.contains("seed") && draw["seed"] == summary["seed"];
    };
    const nlohmann::json draws = summary.value("drawn_once", nlohmann::json());
    if (draws.is_null() || std::any_of(draws.begin(), draws.end(), has_that_seed))
      return summary["seed"].dump();
  }
  return std::nullopt;
}

void check_foreign_inputs(const Network& network, Job& job) {
  for (const InputFile& input : job.inputs) {
    if (!names_nodes(input.option)) continue;
    try {
      check_if_foreign(input, network, job);
    } catch (const Json::exception&) {
      continue;  // Some other program wrote that summary.
    }
  }
}

}  // namespace netspread
