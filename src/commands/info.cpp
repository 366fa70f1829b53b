#include <algorithm>
#include "base/text.hpp"
#include "commands/command.hpp"
#include "formats/load.hpp"
#include "network/measures/measures.hpp"
#include "options/network.hpp"
#include "report/charts/charts.hpp"
#include "report/network_info.hpp"

namespace netspread {
namespace {

std::vector<std::string> read_measure_names(Job& job) {
  std::vector<std::string> names;
  for (const std::string& list : job.list("measures")) {
    for (std::string& name : split(list, ',')) {
      if (!is_measure(name)) {
        refuse("--measures: {} is not one of {}", quote(name), join(measure_names()));
      }
      if (std::ranges::count(names, name) == 0) names.push_back(std::move(name));
    }
  }
  return names;
}

Output run_info(Request& request) {
  const std::vector<std::string> measures = read_measure_names(request);
  const Network& network = request.network();
  request.check_inputs();
  Output output = report_network(network, measures, request);
  output.text = fmt::format(
      "{}, {}{}\n\n{}", describe(network), network.directed ? "directed" : "undirected",
      request.used_seed() ? fmt::format(" (seed {})", request.seed()) : "", output.text);
  output.illustrate = network_pictures;
  return output;
}

}  // namespace

Command info_command() {
  const OptionList own = {
      {"measures", OptionKind::list, OptionType::text, "NAMES",
       "Adds columns to nodes.csv: degree, strength, betweenness, sampled-betweenness, "
       "eigenvector, pagerank, k-core"}};
  return {"info", "What was read, and what is its structure?",
          "netspread info contacts.csv --measures betweenness,k-core --out structure",
          joined({network_options(), own}), run_info};
}

}  // namespace netspread
