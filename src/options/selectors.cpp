#include "options/selectors.hpp"
#include <algorithm>
#include <cmath>
#include <numeric>
#include "formats/io/text_file.hpp"
#include "network/measures/measures.hpp"
#include "options/values.hpp"

namespace netspread {
namespace {

std::vector<NodeId> named_nodes(Spec& spec, std::string_view option, const Network& network,
                                Job& job) {
  const bool from_file = spec.kind() == "file";
  const bool within = spec.has("in");
  const std::vector<NodeId> pool = within ? take_pool(spec, network, job) : std::vector<NodeId>();
  spec.finish(from_file ? 1 : std::max<std::size_t>(spec.arguments().size(), 1),
              from_file ? "file:PATH" : "nodes:alice,\"Smith, J\"");
  const auto labels =
      from_file ? read_node_list(spec.arguments()[0], option, job) : spec.arguments();
  std::vector<NodeId> nodes = find_nodes(network, labels, spec.where());
  std::vector<bool> wanted(network.node_count(), !within);
  for (const NodeId node : pool) wanted[node] = true;
  std::erase_if(nodes, [&](NodeId node) {  // Each stays where it is first named.
    const bool first = wanted[node];
    wanted[node] = false;
    return !first;
  });
  return nodes;
}

/// Where parameters are `allowed`, a size that is no plain number is left open.
void read_size(OpenSelector& open, const Spec& spec, bool allowed) {
  NodeSelector& selector = open.selector;
  const std::string& text = spec.arguments()[0];
  const bool in_percent = text.ends_with('%'), is_chance = spec.kind() == "chance";
  const std::string_view number =
      std::string_view(text).substr(0, text.size() - (in_percent ? 1 : 0));
  if (allowed && !to_number(number) && !(is_chance && in_percent)) {
    using enum OpenSelector::Unit;
    open.size = read_value_or_name(trim(number), spec.where());
    open.unit = is_chance ? chance : in_percent ? percent : nodes;
  } else if (is_chance) {
    set_chances(selector, NodeValues(parse_share(text, spec.where())));
  } else if (in_percent) {
    set_share(selector, parse_number(number, spec.where()));
  } else if (const std::size_t pool = selector.candidates.size();
             to_number(text) > static_cast<double>(pool)) {
    refuse("{}: there are only {} to choose from", spec.where(), counted(pool, "node"));
  } else {
    selector.count = static_cast<NodeId>(parse_count(text, spec.where(), 0, pool));
  }
}

void rank_top(NodeSelector& selector, Spec& spec, const Network& network, Job& job) {
  const auto by = spec.take("by");
  if (by && by->starts_with('-') && find_node_column(network, *by) == nullptr) {
    refuse("{}: by= takes no sign; top: gives the highest, and bottom: the lowest", spec.where());
  }
  const std::string ties = spec.take("ties").value_or("first");
  if (ties != "all" && ties != "first") refuse("{}: write ties=all or ties=first", spec.where());
  spec.finish(1, spec.kind() + ":5%,by=betweenness,ties=all");
  selector.with_ties = ties == "all";
  selector.scores =
      by ? node_numbers(network, *by, spec.where(), job) : measure(network, "degree", job);
  if (spec.kind() == "top") return;
  for (double& score : selector.scores) score = -score;
}

void rank_typical(NodeSelector& selector, const Spec& spec, const Network& network, Job& job) {
  spec.finish(1, "typical:betweenness");
  selector.count = 1;
  selector.scores = node_numbers(network, spec.arguments()[0], spec.where(), job);
  double sum = 0;
  for (const NodeId node : selector.candidates) sum += selector.scores[node];
  const double mean = sum / static_cast<double>(selector.candidates.size());
  for (double& score : selector.scores) score = -std::abs(score - mean);
}

/// Python passes a lone label as it is, so a node of this name keeps it.
bool names_a_node_each(const std::string& text, const Network& network, Job& job) {
  for (NodeId node = 0; text == "each" && node < network.node_count(); ++node) {
    if (network.labels[node] != text) continue;
    job.warnings.add(
        "--infect each was taken as the node of that name; for every node in turn, add the start "
        "state, as in each:state=I");
    return true;
  }
  return false;
}

NodeSelector read_each(Spec& spec, const std::vector<OpenStart>& earlier, const Network& network,
                       Job& job) {
  if (std::ranges::any_of(earlier, [](const auto& wish) { return wish.who.selector.in_turn; }))
    refuse("{}: only one choice can be each", spec.where());
  NodeSelector selector{NodeSelector::Kind::random, spec.where(), take_pool(spec, network, job), 1};
  spec.finish(0, "each or each:in=COLUMN:GROUP");
  selector.in_turn = true;
  return selector;
}

void add_infected(std::vector<OpenStart>& wishes, const Model& model, const Network& network,
                  bool serves_each, Job& job) {
  std::vector<std::string> texts = job.list("infect");
  if (texts.empty()) texts.assign(model.start.size(), "random:1");
  std::size_t next_start = 0;
  for (const std::string& text : texts) {
    Spec spec(names_a_node_each(text, network, job) ? "nodes:each" : text, "--infect");
    const auto named = spec.take("state");
    const State state = named ? model.state(*named, spec.where())
                              : model.start[std::min(next_start++, model.start.size() - 1)];
    if (!model.infected(state)) refuse("{}: {} is not an infected state", spec.where(), *named);
    wishes.push_back({serves_each && spec.kind() == "each"
                          ? OpenSelector{read_each(spec, wishes, network, job)}
                          : read_selector(spec, "infect", network, job),
                      state});
  }
  for (const State state : model.start) {
    const auto fills = [&](const OpenStart& wish) { return wish.state == state; };
    if (model.start.size() == 1 || std::any_of(wishes.begin(), wishes.end(), fills)) continue;
    job.warnings.add("nobody starts in {0}; add a choice like --infect random:1,state={0}",
                     model.states[state]);
  }
}

std::vector<OpenStart> read_immune(const Model& model, const Network& network, Job& job) {
  std::vector<OpenStart> wishes;
  for (const std::string& text : job.list("immune")) {
    Spec spec(text, "--immune");
    wishes.push_back({read_selector(spec, "immune", network, job), model.immune.value()});
  }
  return wishes;
}

}  // namespace

std::vector<NodeId> take_pool(Spec& spec, const Network& network, Job& job) {
  std::vector<NodeId> pool(network.node_count());
  std::iota(pool.begin(), pool.end(), 0);
  const auto within = spec.take("in");
  if (!within) return pool;
  const std::size_t colon = within->find(':');
  if (colon == std::string::npos) refuse("{}: write in=COLUMN:GROUP", spec.where());
  const TextList& values = node_column(network, within->substr(0, colon), spec.where()).values;
  job.columns_used.insert(lower(within->substr(0, colon)));
  const std::string group = within->substr(colon + 1);
  std::erase_if(pool, [&](NodeId node) { return values[node] != group; });
  if (!pool.empty()) return pool;
  find_group(groups_by(network, within->substr(0, colon), spec.where()), group, spec.where());
  return pool;
}

void add_selector_value(const std::string& text, const std::string& where, Model& model) {
  if (!trim(text).starts_with("chance:")) return;
  const Spec spec(text, where);
  for (const std::string& argument : spec.arguments())
    model.other_values.push_back(read_value_or_name(argument, where));
}

OpenSelector read_selector(Spec& spec, std::string_view option, const Network& network, Job& job) {
  OpenSelector open{NodeSelector{.where = spec.where()}};
  NodeSelector& selector = open.selector;
  const std::string& kind = spec.kind();
  if (kind == "nodes" || kind == "file") {
    selector.candidates = named_nodes(spec, option, network, job);
    selector.count = static_cast<NodeId>(selector.candidates.size());
    return open;
  }
  if (kind == "each") refuse("{}: only the --infect of simulate can be each", spec.where());
  if (kind != "random" && kind != "chance" && kind != "top" && kind != "bottom" &&
      kind != "typical") {
    refuse(
        "{}: choose nodes like nodes:alice,bob, file:PATH, random:10, random:5%, chance:0.01, "
        "top:10, "
        "bottom:10 or typical:betweenness",
        spec.where());
  }
  selector.candidates = take_pool(spec, network, job);
  selector.kind = kind == "random" || kind == "chance" ? NodeSelector::Kind::random
                                                       : NodeSelector::Kind::ranked;
  if (kind == "typical") {
    rank_typical(selector, spec, network, job);
    return open;
  }
  if (kind == "top" || kind == "bottom") {
    rank_top(selector, spec, network, job);
  } else {
    spec.finish(1, kind == "chance" ? "chance:0.01" : "random:10 or random:5%");
  }
  read_size(open, spec,
            is_one_of(option, "policy intervene") || (kind == "chance" && option != "at"));
  return open;
}

OptionList start_options() {
  return {
      {"infect", OptionKind::list, OptionType::selector, "CHOICE",
       "Who starts infected: nodes:a,b, file:PATH, random:10, chance:0.01, top:5%, bottom:5% or "
       "typical:MEASURE. Add "
       "in=COLUMN:GROUP or state=E. Default: random:1. In simulate, each also gives every node's "
       "own outbreak"},
      {"immune", OptionKind::list, OptionType::selector, "CHOICE",
       "Who starts immune, chosen in the same ways"},
  };
}

std::vector<OpenStart> read_starts(const Model& model, const Network& network, Job& job,
                                   bool serves_each) {
  std::vector<OpenStart> wishes = read_immune(model, network, job);
  add_infected(wishes, model, network, serves_each, job);
  return wishes;
}

InitialConditions read_initial_conditions(const Process& process, Job& job) {
  return bind_starts(read_starts(process.model, *process.network, job, false), process, job);
}

InitialConditions read_immune_nodes(const Process& process, Job& job) {
  return bind_starts(read_immune(process.model, *process.network, job), process, job);
}

}  // namespace netspread
