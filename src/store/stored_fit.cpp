#include "store/stored_fit.hpp"

#include <filesystem>
#include <nlohmann/json.hpp>
#include <numeric>

#include "base/text.hpp"
#include "formats/io/memory_table.hpp"
#include "network/label_index.hpp"
#include "options/case_curve.hpp"
#include "options/model.hpp"
#include "options/model_text.hpp"
#include "options/network.hpp"
#include "options/outbreak_data.hpp"
#include "options/paths.hpp"
#include "options/policy_file.hpp"

namespace netspread {
namespace {

constexpr std::string_view parameter_options = "beta gamma sigma omega set";

/// The option, or for --set its parameter.
std::string name_set_by(const Options::value_type& option) {
  const auto& [name, value] = option;
  return name == "set" ? std::string(trim(value.substr(0, value.find('=')))) : name;
}

bool sets(const Options& options, const std::string& name) {
  return std::ranges::any_of(options, [&](const auto& each) { return name_set_by(each) == name; });
}

/// A period and the parameter in whose place it goes, each for the other.
std::string counterpart_of(const std::string& name) {
  for (const auto& [rate, period] :
       {std::pair("gamma", "infectious_period"), {"sigma", "latent_period"}}) {
    if (name == rate || name == period) return name == rate ? period : rate;
  }
  return "";
}

/// As a value, and not as the kind or key in `gamma:shape=2`.
bool names_parameter(std::string_view text, std::string_view name) {
  const auto is_letter = [&](std::size_t at) {
    return at < text.size() &&
           (std::isalnum(static_cast<unsigned char>(text[at])) != 0 || text[at] == '_');
  };
  for (std::size_t at = 0; (at = text.find(name, at)) != std::string_view::npos; ++at) {
    const std::string_view rest = trim(text.substr(at + name.size()));
    if ((at == 0 || !is_letter(at - 1)) && !is_letter(at + name.size()) && !rest.starts_with(':') &&
        !rest.starts_with('='))
      return true;
  }
  return false;
}

bool is_in_use(const std::string& name, const Model& model, const Options& options) {
  const bool has_period = options.contains(counterpart_of(name));
  const auto in_option = [&](const auto& option) {
    const bool takes_values =
        is_one_of(option.first, parameter_options) ||
        is_one_of(option.first,
                  "infectivity susceptibility infectious_period latent_period "
                  "infect immune intervene stop_when");
    return takes_values && names_parameter(option.second, name);
  };
  // Where the model has the bare name, the period serves.
  const auto in_value = [&](const Value& value) {
    return names_parameter(value.text, name) && !(has_period && value.text == name);
  };
  const auto in_branch = [&](const Branch& branch) {
    return std::ranges::any_of(branch.ways, in_value, &Branch::Way::probability);
  };
  return (!has_period && model.defaults.contains(name)) ||
         std::ranges::any_of(options, in_option) ||
         std::ranges::any_of(model.reactions, in_value, &Reaction::value) ||
         std::ranges::any_of(model.branches, in_branch) ||
         std::ranges::any_of(model.other_values, in_value) ||
         std::ranges::any_of(model.defaults,
                             [&](const auto& entry) { return in_value(entry.second); });
}

/// So that is_in_use() sees them.
Model with_values_of(const PolicyText& text, Model model) {
  for (const PolicyEntry& entry : text.parameters) model.defaults.emplace(entry.key, entry.value());
  for (const auto* sections : {&text.statuses, &text.policies}) {
    for (const PolicySection& section : *sections) {
      for (const PolicyEntry& entry : section.entries) {
        for (const std::string& each : entry.texts) model.other_values.push_back({.text = each});
        if (!entry.table) continue;
        for (const auto& pair : *entry.table) model.other_values.push_back({.text = pair.second});
      }
    }
  }
  return model;
}

Options with_options(Options options, const Options& more) {
  options.insert(more.begin(), more.end());
  return options;
}

StoredResult::Wanted all_as_texts(const std::string& /*column*/) {
  return StoredResult::Wanted::texts;
}

LabelIndex index_of(const TextList& labels) {
  LabelIndex index;
  for (std::size_t row = 0; row < labels.size(); ++row) index.add(labels[row]);
  return index;
}

void add_to_choice(std::string& choice, std::string_view label) {
  choice += choice.empty() ? "nodes:\"" : ",\"";
  for (const char letter : label) choice.append(letter == '"' ? 2 : 1, letter);
  choice += '"';
}

}  // namespace

StoredFit::StoredFit(const OptionList& known, Job& job) : job_(job), result_("fitted", job) {
  const std::string& name = result_.name();
  Options shaping;  // of a network that a study had in memory
  result_.read_summary("fit", [&](const nlohmann::json& summary) {
    if (summary.at("command") != "fit" || !summary.contains("parameters"))
      refuse("--fitted: {} is not the result of a single fit", quote(name));
    if (!summary.at("converged").get<bool>())
      refuse("--fitted: the fit in {} did not converge; its report says what to try", quote(name));
    if (!summary.value("fits", true))
      job.warnings.add("the model does not fit the data of the fit in {}", name);
    const nlohmann::json& network = summary.at("network");
    time_ = summary.at("time");
    node_count_ = network.at("nodes");
    edge_count_ = network.at("edges");
    is_directed_ = network.at("directed");
    generator_ = network.value("generator", "");
    for (const auto& option : network.value("options", nlohmann::json::array()))
      shaping.emplace(option.at(0), option.at(1));
    drew_once_ = !summary.at("drawn_once").empty();
    for (const auto& item : summary.at("parameters").items()) names.push_back(item.key());
  });
  recipe_ = result_.read_recipe(known);
  if (const auto source = recipe_.options.find("network");
      source != recipe_.options.end() && is_memory_mark(source->second)) {
    recipe_.options.erase("network");
    recipe_.options.merge(shaping);
  }
  is_of_events_ = recipe_.options.contains("events");
  if (recipe_.options.contains("cases")) {
    std::erase_if(names, [](const std::string& unknown) {
      return std::ranges::count(curve_unknowns, unknown) > 0;
    });
  }
  read_samples();
  if (result_.has_table("nodes")) nodes_ = result_.read_table("nodes", all_as_texts);
}

void StoredFit::read_samples() {
  const Table samples = result_.read_table("samples", [&](const std::string& column) {
    return column == "chain" || std::ranges::count(names, column) > 0
               ? StoredResult::Wanted::numbers
               : StoredResult::Wanted::no;
  });
  if (samples.rows() == 0) refuse("{} has no draws", result_.name_of("samples"));
  draws.resize(samples.rows());
  for (const std::string& name : names) {
    if (std::ranges::count(samples.columns, name, &Column::name) == 0)
      refuse("{} has no number for {}", result_.name_of("samples"), quote(name));
    const Numbers values = samples.numbers(name);
    for (std::size_t row = 0; row < values.size(); ++row) draws[row].push_back(values[row]);
  }
}

bool StoredFit::is_its_network(const std::string& source) const {
  const auto then = recipe_.options.find("network");
  if (source == (then == recipe_.options.end() ? generator_ : then->second)) return true;
  const auto file = std::ranges::find(recipe_.inputs, "network", &InputFile::option);
  std::error_code unknown;  // A pipe could not be read again.
  return file != recipe_.inputs.end() && std::filesystem::is_regular_file(source, unknown) &&
         checksum_of_file(source, job_.control) == file->checksum;
}

void StoredFit::hand_network_options() {
  const OptionList shaping = network_options();
  const auto source = job_.peek("network");
  has_its_network_ =
      source && is_its_network(with_absolute_paths(picked(shaping, {"network"})[0], *source, "."));
  const Options given = job_.options();
  for (const auto& [name, value] : recipe_.options) {
    if (has_its_network_ && !given.contains(name) &&
        std::ranges::count(shaping, name, &OptionInfo::name) > 0)
      job_.supplement(name, value);
  }
  hand_seed();
}

void StoredFit::hand_seed() {
  const auto seed = recipe_.options.find("seed");
  if (!drew_once_ || seed == recipe_.options.end()) return;
  if (!job_.has("seed")) job_.record("seed", seed->second);
  has_another_seed_ = has_its_network_ && job_.peek("seed") != seed->second;
  if (has_another_seed_)
    job_.warnings.add(
        "the fit drew its network or node values with the seed {}; to have the same, leave out "
        "--seed and vary --run-seed",
        seed->second);
}

Network StoredFit::load_network(Frames frames, std::vector<LayerSource> layers) const {
  MemoryTable table{result_.name_of("nodes")};
  Integers rows;
  if (lends_nodes() && frames.nodes == nullptr) {
    rows.resize(table.rows = nodes_->rows());
    std::iota(rows.begin(), rows.end(), 0);
    for (const Column& column : nodes_->columns)
      table.columns.push_back(
          {column.name, MemoryColumn::Kind::coded, rows, {}, nodes_->texts(column.name)});
    frames.nodes = &table;
  }
  return netspread::load_network(job_, frames, std::move(layers));
}

std::vector<NodeColumn> StoredFit::columns_missing_in(const Network& network) const {
  std::vector<NodeColumn> missing;
  if (!nodes_) return missing;
  const LabelIndex rows = index_of(nodes_->texts("node"));
  for (const Column& column : nodes_->columns) {
    if (column.name == "node" ||
        std::ranges::count(network.node_columns, column.name, &NodeColumn::name) > 0)
      continue;
    const TextList& stored = nodes_->texts(column.name);
    TextList& values = missing.emplace_back(NodeColumn{column.name}).values;
    for (NodeId node = 0; node < network.node_count(); ++node) {
      const auto row = rows.find(network.labels[node]);
      values.push_back(row ? stored[*row] : "");
    }
  }
  return missing;
}

void StoredFit::drop_idle_parameters(Options& kept, const Options& replaced) {
  const auto is_parameter = [](const auto& option) {
    return is_one_of(option.first, parameter_options);
  };
  const auto is_in_doubt = [&](const std::string& name) {
    const auto names_it = [&](const auto& option) { return names_parameter(option.second, name); };
    return !name.empty() && (job_.has("model") || job_.has(counterpart_of(name)) ||
                             std::ranges::any_of(replaced, names_it));
  };
  if (std::ranges::none_of(names, is_in_doubt) &&
      std::ranges::none_of(kept, [&](const auto& option) {
        return is_parameter(option) && is_in_doubt(name_set_by(option));
      }))
    return;
  Job trial(with_options(job_.options(), kept), job_.control);
  const Model model = with_values_of(read_policy_files(trial), read_model(trial));
  Options all;
  do {  // A value that goes may have been the last to name another parameter.
    all = with_options(job_.options(), kept);
  } while (std::erase_if(kept, [&](const auto& option) {
             return is_parameter(option) && !is_in_use(name_set_by(option), model, all);
           }) > 0);
  for (std::string& name : names) {
    if (name.empty() || is_in_use(name, model, all)) continue;
    job_.warnings.add("what is given takes the place of {}, so its fitted values were not used",
                      name);
    name.clear();
  }
}

void StoredFit::hand_options(const OptionList& wanted) {
  if (const auto time = job_.peek("time"); time && lower(*time) != time_) {
    refuse(
        "--time: the fit in {} is in {} time, and chances per step are not rates; leave it out, or "
        "fit again",
        quote(result_.name()), time_);
  }
  Options given, parameters;
  for (const OptionInfo& info : wanted) {
    for (const std::string& value : job_.peek_all(std::string(info.name))) {
      given.emplace(info.name, with_absolute_paths(info, value, "."));
      if (is_one_of(info.name, parameter_options)) parameters.emplace(info.name, value);
    }
  }
  for (std::string& name : names) {
    if (!sets(parameters, name)) continue;
    job_.warnings.add("{} is given, so its fitted values were not used", name);
    name.clear();
  }
  Options kept, replaced;
  for (const auto& option : recipe_.options) {
    if (std::ranges::count(wanted, option.first, &OptionInfo::name) == 0) continue;
    const bool is_replaced =
        is_one_of(option.first, "policy intervene")
            ? std::ranges::count(given, option) > 0
            : sets(given, name_set_by(option)) ||
                  (option.first.ends_with("_period") && sets(given, counterpart_of(option.first)));
    (is_replaced ? replaced : kept).insert(option);
  }
  drop_idle_parameters(kept, replaced);
  for (const auto& [name, value] : kept) job_.supplement(name, value);
  hand_seed();
}

std::optional<Table> StoredFit::read_starts() const {
  if (result_.has_table("starts")) return result_.read_table("starts", all_as_texts);
  const auto file = std::ranges::find(recipe_.inputs, "events", &InputFile::option);
  if (file == recipe_.inputs.end() || checksum_of_file(file->path, job_.control) != file->checksum)
    return std::nullopt;
  return starts_in_events(file->path, "fitted", job_);
}

std::vector<std::pair<NodeId, State>> StoredFit::hand_starts(const Network& network) {
  const bool gives_infect = job_.has("infect"), gives_immune = job_.has("immune");
  if (!is_of_events_ || (gives_infect && gives_immune)) return {};
  const auto starts = read_starts();
  if (!starts) {
    constexpr const char* cause =
        "the file of the fit's --events, which has its starts, has moved or changed";
    if (!gives_infect) refuse("--fitted: {}; say who starts with --infect and --immune", cause);
    job_.warnings.add("{}, so nobody starts immune", cause);
    return {};
  }
  const LabelIndex nodes = index_of(network.labels);
  const TextList &labels = starts->texts("node"), &states = starts->texts("state");
  bool has_any = labels.empty();
  for (std::size_t row = 0; row < labels.size(); ++row)
    has_any = has_any || nodes.find(labels[row]);
  if (!has_any) {
    job_.warnings.add(
        "this network has none of the fit's starts, so --infect and --immune alone say who starts");
    return {};
  }
  Job trial(job_.options(), job_.control);
  Model model = read_model(trial);
  for (std::size_t row = 0; row < states.size(); ++row) {
    if (states[row] == "R" && std::ranges::count(model.states, "R") == 0)
      provide_immune_state(model);
  }
  std::map<State, std::string> infected;
  std::string immune;
  std::vector<std::pair<NodeId, State>> others;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    const State state = model.state(states[row], "--fitted, in the starts of its events");
    if (state == 0 || (model.infected(state) ? gives_infect : gives_immune)) continue;
    const auto node = nodes.find(labels[row]);
    if (!node) {
      refuse(
          "--fitted: this network lacks {}, one of the fit's starts; say who starts with --infect "
          "and --immune (random:0 for nobody)",
          quote(labels[row]));
    }
    if (model.infected(state)) {
      add_to_choice(infected[state], labels[row]);
    } else if (model.immune ? state == model.immune : states[row] == "R") {
      add_to_choice(immune, labels[row]);
    } else {
      if (gives_infect)
        refuse(
            "--infect: the fit's events start some nodes in {}; replace those too, with --immune",
            states[row]);
      others.emplace_back(*node, state);
    }
  }
  for (const auto& [state, choice] : infected)
    job_.supplement("infect", choice + ",state=" + model.states[state]);
  if (!job_.has("infect")) job_.supplement("infect", "random:0");
  if (!immune.empty()) job_.supplement("immune", immune);
  return others;
}

void StoredFit::check_inputs(const Network& network) const {
  const bool is_another = network.node_count() != node_count_ ||
                          network.edge_count() != edge_count_ || network.directed != is_directed_;
  if (is_another && !has_another_seed_) {
    job_.warnings.add("the fit was made on another network, of {} and {}",
                      counted(node_count_, "node"),
                      counted(edge_count_, is_directed_ ? "arc" : "edge"));
  }
  const auto weight = recipe_.options.find("weight");
  const auto is_unweighted = [](const Network& layer) { return layer.weights.empty(); };
  if (weight != recipe_.options.end() &&
      std::ranges::all_of(network.layers_or_self(), is_unweighted) && network.edge_count() > 0) {
    const std::string cause = fmt::format(
        "the fit weighed the edges by {}, and these have no weights", quote(weight->second));
    if (!is_another) refuse("--fitted: {}; give the network the same --weight", cause);
    job_.warnings.add("{}", cause);
  }
  for (const InputFile& input : job_.inputs) {
    const auto then =
        std::ranges::find(recipe_.inputs, absolute_path(".", input.path), &InputFile::path);
    if (is_another && input.option == "network") continue;
    if (then != recipe_.inputs.end() && then->checksum != input.checksum)
      job_.warnings.add("{} has changed since the fit", input.path);
  }
}

}  // namespace netspread
