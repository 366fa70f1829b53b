#include "model/choice.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/text.hpp"
#include "formats/text_file.hpp"
#include "model/groups.hpp"
#include "network/measures.hpp"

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

/// A share above zero chooses at least one node, however small the network.
NodeId read_count(const Spec& spec, std::size_t pool_size) {
  const std::string& text = spec.arguments()[0];
  if (const auto wanted = to_number(text); wanted && *wanted > static_cast<double>(pool_size)) {
    refuse("{}: there are only {} to choose from", spec.where(), counted(pool_size, "node"));
  }
  const auto count = static_cast<NodeId>(parse_count_or_share(text, spec.where(), pool_size));
  const bool some = text.ends_with('%') && to_number(text.substr(0, text.size() - 1)) > 0.0;
  return std::max<NodeId>(count, some ? 1 : 0);
}

void rank_top(Choice& choice, Spec& spec, const Network& network, Job& job) {
  const auto by = spec.take("by");
  if (by && by->starts_with('-') && find_node_column(network, *by) == nullptr) {
    refuse("{}: by= takes no sign; top: gives the highest, and bottom: the lowest", spec.where());
  }
  const std::string ties = spec.take("ties").value_or("first");
  if (ties != "all" && ties != "first") refuse("{}: write ties=all or ties=first", spec.where());
  spec.finish(1, spec.kind() + ":5%,by=betweenness,ties=all");
  choice.with_ties = ties == "all";
  choice.count = read_count(spec, choice.candidates.size());
  choice.scores =
      by ? node_numbers(network, *by, spec.where(), job) : measure(network, "degree", job);
  if (spec.kind() == "top") return;
  for (double& score : choice.scores) score = -score;
}

void rank_typical(Choice& choice, const Spec& spec, const Network& network, Job& job) {
  spec.finish(1, "typical:betweenness");
  choice.count = 1;
  choice.scores = node_numbers(network, spec.arguments()[0], spec.where(), job);
  double sum = 0;
  for (const NodeId node : choice.candidates) sum += choice.scores[node];
  const double mean = sum / static_cast<double>(choice.candidates.size());
  for (double& score : choice.scores) score = -std::abs(score - mean);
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
  const Groups groups = groups_by(network, within->substr(0, colon), spec.where());
  find_groups(groups, {{group, ""}}, spec.where());
  return pool;
}

std::vector<NodeId> Choice::best(const std::function<bool(NodeId)>& is_free) const {
  std::vector<NodeId> nodes;
  std::copy_if(candidates.begin(), candidates.end(), std::back_inserter(nodes), is_free);
  if (nodes.size() < count) refuse_shortage(nodes.size());
  if (count == 0) return {};
  const auto better = [&](NodeId a, NodeId b) {
    return scores[a] != scores[b] ? scores[a] > scores[b] : a < b;
  };
  auto end = nodes.begin() + count;
  std::nth_element(nodes.begin(), end - 1, nodes.end(), better);
  if (with_ties) {
    const double least = scores[nodes[count - 1]];
    const double tied = least - 1e-12 * std::abs(least);  // equal but for rounding
    end = std::partition(end, nodes.end(), [&](NodeId node) { return scores[node] >= tied; });
  }
  return {nodes.begin(), end};
}

void Choice::refuse_shortage(std::size_t free_count) const {
  refuse("{}: it needs {}, but other choices leave only {}", where, counted(count, "node"),
         free_count);
}

Choice read_choice(Spec& spec, std::string_view option, const Network& network, Job& job) {
  Choice choice{.where = spec.where()};
  const std::string& kind = spec.kind();
  if (kind == "nodes" || kind == "file") {
    choice.candidates = named_nodes(spec, option, network, job);
    choice.count = static_cast<NodeId>(choice.candidates.size());
    return choice;
  }
  if (kind != "random" && kind != "top" && kind != "bottom" && kind != "typical") {
    refuse(
        "{}: choose nodes like nodes:alice,bob, file:PATH, random:10, random:5%, top:10, "
        "bottom:10 or typical:betweenness",
        spec.where());
  }
  choice.candidates = take_pool(spec, network, job);
  choice.kind = kind == "random" ? Choice::Kind::random : Choice::Kind::ranked;
  if (kind == "top" || kind == "bottom") {
    rank_top(choice, spec, network, job);
  } else if (kind == "typical") {
    rank_typical(choice, spec, network, job);
  } else {
    spec.finish(1, "random:10 or random:5%");
    choice.count = read_count(spec, choice.candidates.size());
  }
  return choice;
}

}  // namespace netspread
