#include "report/calibration.hpp"

#include <algorithm>
#include "base/text.hpp"
#include "report/charts/charts.hpp"
#include "report/theory_words.hpp"

namespace netspread {
namespace {

/// As the option would be typed, unless the names need quoting or are too many.
std::string susceptibility_option(const std::string& column, const Groups& groups,
                                  const std::vector<double>& values) {
  if (column.empty()) return fmt::format("--susceptibility {:.10g}", values[0]);
  std::string text = "--susceptibility by:" + column, names = column;
  for (std::size_t group = 0; group < values.size(); ++group) {
    text += fmt::format(",{}={:.10g}", groups.names[group], values[group]);
    names += groups.names[group];
  }
  const bool plain = std::all_of(names.begin(), names.end(), [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_' || letter == '-' || letter == '.' ||
           letter == '+';
  });
  return plain && values.size() <= 20 ? text : "the susceptibilities below";
}

Json by_group_json(const Groups& groups, const std::vector<double>& values) {
  Json object = object_with(groups.names);
  std::copy(values.begin(), values.end(), object.begin());
  return object;
}

}  // namespace

Output report_calibration(const Process& process, const std::string& column, const Groups& groups,
                          const std::vector<double>& targets, const Calibration& calibration) {
  Output output = output_about(process);
  const InducedTransition& contact = process.induced[0];
  const auto by_layer = [](const Transmission::LayerBeta& layer) { return layer.beta != 1; };
  const bool is_expression = !is_name(contact.parameter) && !contact.dependences.empty();
  const bool has_one_beta = !is_expression && std::ranges::none_of(contact.layers, by_layer);
  output.summary["beta"] = has_one_beta ? Json(contact.beta) : Json();
  output.summary["susceptibility"] = by_group_json(groups, calibration.susceptibility);
  output.summary["achieved"] = by_group_json(groups, calibration.achieved);
  WordRows rows = {{"Group", "nodes", "susceptibility", "target", "achieved"}};
  TextList names, group_of_node;
  Numbers of_node;
  for (std::size_t group = 0; group < targets.size(); ++group) {
    const std::string& name = groups.names[group];
    names.push_back(name);

    rows.push_back({quote(name), readable(groups.sizes[group]),
                    fmt::format("{:.6g}", calibration.susceptibility[group]),
                    readable(targets[group]), readable(calibration.achieved[group])});
  }
  for (const std::uint32_t group : groups.of_node) {
    group_of_node.push_back(groups.names[group]);
    of_node.push_back(calibration.susceptibility[group]);
  }
  Table by_group{"groups"}, by_node{"nodes"};
  by_group.add("group", std::move(names));
  by_group.add("nodes", Integers(groups.sizes.begin(), groups.sizes.end()));
  by_group.add("susceptibility", calibration.susceptibility);
  by_group.add("target", targets);
  by_group.add("achieved", calibration.achieved);
  by_node.add("node", process.network->labels);
  by_node.add("group", std::move(group_of_node));
  by_node.add("susceptibility", std::move(of_node));
  by_node.add("stationary", calibration.infected);
  output.tables = {std::move(by_group), std::move(by_node)};
  output.text = fmt::format("In mean field, the wanted shares stay infected with {}\n\n{}{}.\n\n{}",
                            susceptibility_option(column, groups, calibration.susceptibility),
                            model_and_network(process),
                            has_one_beta ? fmt::format(", with beta {}", contact.beta) : "",
                            aligned_head(std::move(rows)));
  output.illustrate = calibration_pictures;
  return output;
}

Output report_beta(const Process& process, double beta, double r0) {
  Output output = output_about(process);
  output.summary["beta"] = beta;
  output.summary["r0"] = r0;
  output.text = fmt::format(
      "The mean-field r0 is {} with --beta {:.10g}\n\n{}.\n"
      "Mean field overstates spread: a simulated case infects fewer, as simulate --log-runs "
      "shows.\n",
      r0, beta, model_and_network(process));
  return output;
}

}  // namespace netspread
