#include "report/threshold.hpp"

#include <algorithm>
#include <map>

#include <cmath>
#include "base/text.hpp"
#include "report/charts/charts.hpp"
#include "report/simulation.hpp"
#include "report/theory_words.hpp"

namespace netspread {
namespace {

std::string side_of(double r0) {
  return std::abs(r0 - 1) <= 1e-9 ? "at the threshold" : r0 > 1 ? "can take off" : "dies out";
}

/// Empty if r0 settles the matter.
std::string why_undecided(const EpidemicThreshold& threshold) {
  if (side_of(threshold.spectral.r0) == "can take off") return "";
  const auto above = std::ranges::count_if(threshold.draws,
                                           [](double r0) { return side_of(r0) == "can take off"; });
  if (above == 0) return threshold.caveat;
  return fmt::format("it depends on who is immune: r0 is above 1 in {} of {}", above,
                     counted(threshold.draws.size(), "draw"));
}

std::string draws_text(const std::vector<double>& draws) {
  if (draws.size() == 1) return "";
  return fmt::format("That is the mean over {} of who is immune, which give {} to {}.\n",
                     counted(draws.size(), "draw"), readable(std::ranges::min(draws)),
                     readable(std::ranges::max(draws)));
}

double error_against(double estimate, double r0) {
  const double error = r0 > 0 && std::isfinite(r0) ? estimate / r0 - 1 : NAN;
  return std::abs(error) < 1e-9 ? 0 : error;
}

Table estimates_table(const std::vector<Estimate>& estimates, double r0) {
  TextList keys, needs, notes;
  Numbers values, errors;
  for (const Estimate& estimate : estimates) {
    keys.push_back(estimate.key);
    needs.push_back(estimate.needs);
    notes.push_back(estimate.r0.why);
    values.push_back(estimate.r0.value);
    errors.push_back(error_against(estimate.r0.value, r0));
  }
  Table table{"estimates"};
  table.add("estimate", std::move(keys));
  table.add("r0", std::move(values));
  table.add("relative_error", std::move(errors));
  table.add("needs", std::move(needs));
  table.add("note", std::move(notes));
  return table;
}

std::string verdict_text(const EpidemicThreshold& threshold) {
  const double r0 = threshold.spectral.r0;
  if (std::isinf(r0)) {
    return "In mean field it can take off at any beta: some of the infectious never recover by "
           "themselves, so r0 is infinite.\n";
  }
  // Enough digits to show which side of 1 it is on.
  const std::string value = readable(r0) == "1" ? fmt::format("{:.10g}", r0) : readable(r0);
  const std::string draws = draws_text(threshold.draws);
  if (const std::string why = why_undecided(threshold); !why.empty()) {
    return fmt::format(
        "No verdict follows from r0, as {}.\nThe linear r0 is {}.\n{}Use predict or simulate.\n",
        why, value, draws);
  }
  if (side_of(r0) == "at the threshold")
    return "In mean field it is at the threshold: r0 is 1.\n" + draws;
  if (r0 < 1) return fmt::format("In mean field it dies out: r0 is {}, below 1.\n{}", value, draws);
  const std::string text =
      fmt::format("In mean field it can take off: r0 is {}, above 1.\n{}", value, draws);
  const auto& estimates = threshold.partial.estimates;
  if (!estimates.empty() && estimates.back().r0.value < 1 && threshold.caveat.empty()) {
    return text + fmt::format(
                      "But nobody can infect their own infector, and allowing for that r0 is {}: a "
                      "large outbreak is unlikely.\n",
                      readable(estimates.back().r0.value));
  }
  return text + "Mean field overstates spread, and an outbreak may still die out by chance.\n";
}

std::string estimates_text(const std::vector<Estimate>& estimates, double r0) {
  WordRows rows = {{"Estimate", "r0", "off by", "knowing"}};
  std::map<std::string, std::vector<std::string>> left_out;
  for (const Estimate& estimate : estimates) {
    if (!std::isfinite(estimate.r0.value)) {
      if (estimate.key != "spectral") left_out[estimate.r0.why].emplace_back(estimate.key);
      continue;
    }
    const double error = error_against(estimate.r0.value, r0);
    const bool compared = estimate.key != "spectral" && !std::isnan(error);
    rows.push_back({std::string(estimate.key), readable(estimate.r0.value),
                    compared ? fmt::format("{:+.1f}%", 100 * error) : "",
                    std::string(estimate.needs)});
  }
  std::string text = rows.size() > 1 ? '\n' + aligned(rows) : "";
  for (const auto& [why, keys] : left_out) text += fmt::format("  No {}: {}.\n", join(keys), why);
  return text;
}

std::string finding_text(std::string_view name, const Finding& finding) {
  if (std::isnan(finding.value)) return fmt::format("  No {}: {}.\n", name, finding.why);
  return fmt::format("  The {} is {:.5g}.\n", name, finding.value);
}

Json leading_nodes_json(const Network& network, const std::vector<double>& shares) {
  Json nodes = Json::array();
  for (const NodeId node : highest_nodes(shares, 10)) {
    nodes.push_back({{"node", std::string(network.labels[node])}, {"share", shares[node]}});
  }
  return nodes;
}

/// Nothing where the largest are a tie, as naming some would rank them.
std::string leading_nodes_text(const Network& network, const std::vector<double>& shares) {
  constexpr std::size_t named = 5;
  const std::vector<NodeId> top = highest_nodes(shares, named + 1);
  if (top.empty() || (top.size() > named && shares[top.back()] > shares[top[0]] * (1 - 1e-6)))
    return "";
  std::vector<std::string> names;
  for (const NodeId node : std::span(top).first(std::min(top.size(), named))) {
    names.push_back(quote(network.labels[node]) + " " + percent(shares[node]));
  }
  return "\nLargest shares of the leading eigenvector: " + join(names) + '\n';
}

}  // namespace

Output report_threshold(const Process& process, const EpidemicThreshold& threshold) {
  const Network& network = *process.network;
  const double r0 = threshold.spectral.r0;
  const bool discrete = process.time == Time::discrete;
  std::vector<Estimate> estimates = threshold.partial.estimates;
  const char* endless = std::isinf(r0) ? "infinite, as some of the infectious never recover" : "";
  estimates.insert(estimates.begin(),
                   {"spectral", "everything", {std::isinf(r0) ? NAN : r0, endless}});

  Output output = output_about(process);
  Json& summary = output.summary;
  Json reasons = Json::object();
  const auto put = [&](Json& place, const std::string& key, const Finding& finding) {
    place[key] = number_or_null(finding.value);
    if (!finding.why.empty()) reasons[key] = finding.why;
  };
  const std::string why = why_undecided(threshold);
  summary["verdict"] = why.empty() ? side_of(r0) + " in mean field" : "undecided";
  summary["why_undecided"] = why.empty() ? Json() : Json(why);
  if (threshold.draws.size() > 1) {
    summary["r0_draws"] = statistics_json(statistics_of(threshold.draws));
    summary["r0_draws"]["count"] = threshold.draws.size();
  }
  summary["spectral_radius"] = threshold.adjacency_radius;
  for (const Estimate& each : estimates) put(summary["r0"], std::string(each.key), each.r0);
  for (const Estimate& each : threshold.partial.estimates) {
    summary["relative_error"][std::string(each.key)] =
        number_or_null(error_against(each.r0.value, r0));
  }
  if (estimates.size() > 1) {
    summary["susceptibility_degree_correlation"] = number_or_null(threshold.partial.correlation);
  }
  put(summary, discrete ? "growth_factor" : "growth_rate", threshold.growth);
  put(summary, "critical_beta", threshold.critical_beta);
  summary["critical_beta_is_factor"] = threshold.critical_beta.is_factor;
  summary["why_null"] = reasons;

  const std::vector<double>& parts = threshold.shares;
  summary["leading_nodes"] = leading_nodes_json(network, parts);
  Table nodes{"nodes"};
  nodes.add("node", network.labels);
  nodes.add("share", parts);
  nodes.add("exposure", threshold.spectral.right);
  nodes.add("influence", threshold.spectral.left);
  output.tables.push_back(estimates_table(estimates, r0));
  output.tables.push_back(std::move(nodes));

  output.text = verdict_text(threshold) + '\n' + model_and_network(process) + ".\n";
  output.text +=
      finding_text(threshold.critical_beta.is_factor ? "critical factor on beta" : "critical beta",
                   threshold.critical_beta);
  output.text +=
      finding_text(discrete ? "growth factor per step" : "growth rate", threshold.growth);
  output.text += finding_text("network's spectral radius", {threshold.adjacency_radius});
  if (!std::isnan(threshold.partial.correlation)) {
    output.text += finding_text("correlation of susceptibility with squared degree",
                                {threshold.partial.correlation});
  }
  if (estimates.size() > 1) output.text += estimates_text(estimates, r0);
  output.text += leading_nodes_text(network, parts);
  output.illustrate = threshold_pictures;
  return output;
}

}  // namespace netspread
