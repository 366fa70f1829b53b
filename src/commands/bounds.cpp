#include "report/bounds.hpp"

#include <algorithm>
#include <numeric>

#include "base/text.hpp"
#include "commands/command.hpp"
#include "formats/load.hpp"
#include "model/choice.hpp"
#include "model/groups.hpp"
#include "model/read_process.hpp"

namespace netspread {
namespace {

std::vector<NodeId> read_bounded_nodes(const Network& network, Job& job) {
  const auto text = job.text("at");
  if (!text) {
    std::vector<NodeId> everyone(network.node_count());
    std::iota(everyone.begin(), everyone.end(), 0);
    return everyone;
  }
  Spec spec(*text, "--at");
  const Choice choice = read_choice(spec, "at", network, job);
  if (choice.count == 0) refuse("{}: it chooses nobody", spec.where());
  std::vector<NodeId> nodes = choice.candidates;
  if (choice.kind == Choice::Kind::ranked) nodes = choice.best([](NodeId) { return true; });
  if (choice.kind == Choice::Kind::random) {
    Random(job.seed(), "at").shuffle(nodes);
    nodes.resize(choice.count);
  }
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

struct ScaledProfile {
  NodeValues divisors;
  TextList of_node;
};

ScaledProfile read_scaled_profile(const Network& network, double high, Job& job) {
  ScaledProfile profile;
  const auto text = job.text("scaled");
  if (!text) {
    for (NodeId node = 0; node < network.node_count(); ++node) profile.of_node.push_back("all");
    return profile;
  }
  Spec spec(*text, "--scaled");
  const Spec::Pairs pairs = spec.take_all();
  spec.finish(0, "profile:A=100");
  if (pairs.empty()) refuse("{}: write it like profile:A=100", spec.where());
  const Groups groups = groups_by(network, spec.kind(), spec.where());
  std::vector<double> of_group(groups.names.size(), 1), divisors;
  const std::vector<std::uint32_t> named = find_groups(groups, pairs, spec.where());
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const double divisor = of_group[named[i]] = parse_number(pairs[i].second, spec.where());
    if (divisor < high) refuse("{}: dividing by {} takes the range above 1", spec.where(), divisor);
  }
  job.columns_used.insert(lower(spec.kind()));
  for (const std::uint32_t group : groups.of_node) {
    divisors.push_back(of_group[group]);
    profile.of_node.push_back(groups.names[group]);
  }
  profile.divisors = NodeValues(std::move(divisors));
  return profile;
}

Output run_windows(const Process& process, Request& request) {
  const std::vector<std::string> ends = split(request.required("window"), ',');
  if (ends.size() != 2) refuse("--window: give the two ends of a range, like 0.6,0.9");
  const double low = parse_number(ends[0], "--window"), high = parse_number(ends[1], "--window");
  if (!(0 < low && low < high && high <= 1)) {
    refuse("--window: the ends must rise, from above 0 to at most 1, like 0.6,0.9");
  }
  const ScaledProfile profile = read_scaled_profile(request.network(), high, request);
  request.refuse_unread();
  return report_windows(process,
                        find_degree_windows(process, low, high, profile.divisors, request.control),
                        profile.of_node);
}

Output run_bounds(Request& request) {
  const bool windows = request.has("window");
  if (windows && request.has("hops")) refuse("give --hops or --window, not both");
  if (!request.has("model")) request.record("model", "sis");
  if (windows && !request.has("time")) request.record("time", "continuous");
  const Process process = read_process(request.network(), request);
  if (windows) return run_windows(process, request);
  const std::size_t hops = request.count("hops", 1, max_hops).value_or(2);
  const bool with_lower = !request.flag("upper_only");
  std::vector<NodeId> nodes = read_bounded_nodes(request.network(), request);
  request.refuse_unread();
  return report_hop_bounds(
      process, find_hop_bounds(process, std::move(nodes), hops, with_lower, request.control));
}

}  // namespace

Command bounds_command() {
  using enum OptionKind;
  const OptionList own = {
      {"hops", value, "P", "Bounds on SIS, the default model here, from 1 to P hops. Default: 2"},
      {"at", value, "CHOICE", "Only for these nodes: nodes:a,b, file:PATH, random:100 or top:10"},
      {"upper_only", flag, "", "Leaves out the lower bounds, which are slow beyond 2 hops"},
      {"window", value, "A,B",
       "In place of --hops: the degrees at which all risks can lie from A to B, in continuous "
       "time"},
      {"scaled", value, "COLUMN:GROUP=X", "With --window: that group's risks lie from A/X to B/X"},
  };
  return {"bounds", "What does local structure say of each node's risk?",
          "netspread bounds contacts.csv --beta 0.05 --gamma 0.5 --hops 2",
          joined({network_options(), model_options(), own}), run_bounds};
}

}  // namespace netspread
