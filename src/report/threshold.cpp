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

std::string verdict_name(const Verdict& verdict, double r0) {
  if (!verdict.why_undecided.empty()) return "undecided";
  if (verdict.basis != Verdict::Basis::spectral)
    return *verdict.takes_off ? "can take off" : "dies out";
  constexpr std::array sides = {"dies out", "at the threshold", "can take off"};
  return fmt::format("{} in mean field", sides.at(side_of_one(r0) + 1));
}

void put_verdict(const Verdict& verdict, double r0, Json& summary) {
  constexpr std::array bases = {"spectral", "non_backtracking", "simulation"};
  summary["takes_off"] = verdict.takes_off ? Json(*verdict.takes_off) : Json();
  summary["verdict"] = verdict_name(verdict, r0);
  summary["basis"] = bases.at(static_cast<std::size_t>(verdict.basis));
  summary["why_undecided"] = verdict.why_undecided.empty() ? Json() : Json(verdict.why_undecided);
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

/// With enough digits to show which side of 1 it is on.
std::string r0_text(double r0) {
  return std::isinf(r0)        ? "infinite"
         : readable(r0) == "1" ? fmt::format("{:.10g}", r0)
                               : readable(r0);
}

std::string mean_field_text(double r0) {
  if (std::isinf(r0)) {
    return "In mean field it can take off at any beta: some of the infectious never recover by "
           "themselves, so r0 is infinite.\n";
  }
  if (side_of_one(r0) == 0) return "In mean field it is at the threshold: r0 is 1.\n";
  if (r0 < 1) return fmt::format("In mean field it dies out: r0 is {}, below 1.\n", r0_text(r0));
  return fmt::format(
      "In mean field it can take off: r0 is {}, above 1.\nMean field overstates spread, so on this "
      "network it may not.\n",
      r0_text(r0));
}

std::string verdict_text(const EpidemicThreshold& threshold, const Verdict& verdict) {
  const std::string r0 = r0_text(threshold.spectral.r0), draws = draws_text(threshold.draws);
  if (!verdict.why_undecided.empty()) {
    return fmt::format("No verdict follows, as {}.\nThe linear r0 is {}.\n{}Use simulate.\n",
                       verdict.why_undecided, r0, draws);
  }
  if (verdict.basis == Verdict::Basis::spectral)
    return mean_field_text(threshold.spectral.r0) + draws;
  const std::string runs = counted(verdict.runs, "trial run");
  if (*verdict.takes_off) {
    return fmt::format(
        "It can take off: r0 is {} in mean field, and trial runs from one case reached {} "
        "cases.\n{}"
        "An outbreak may still die out by chance; simulate tells how often.\n",
        r0, readable(verdict.large), draws);
  }
  const std::string reason =
      verdict.basis == Verdict::Basis::simulation
          ? fmt::format("{} of {} from one case reached {}", verdict.spreading_runs, runs,
                        counted(verdict.small, "case"))
          : fmt::format("nobody can infect their own infector, and allowing for that r0 is {}",
                        r0_text(threshold.partial.estimates.back().r0.value));
  return fmt::format("It dies out: {}.\nMean field overstates spread here, with an r0 of {}.\n{}",
                     reason, r0, draws);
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
    // The non-backtracking r0 knows more than the spectral one, and so is not off by their gap.
    const bool compared =
        !is_one_of(estimate.key, "spectral non_backtracking") && !std::isnan(error);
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

Output report_threshold(const Process& process, const EpidemicThreshold& threshold,
                        const Verdict& verdict) {
  const Network& network = *process.network;
  const double r0 = threshold.spectral.r0;
  const bool discrete = process.time == Time::discrete;
  std::vector<Estimate> estimates = threshold.partial.estimates;
  const char* endless = std::isinf(r0) ? "infinite, as some of the infectious never recover" : "";
  estimates.insert(estimates.begin(),
                   {"spectral", "everything", Finding{std::isinf(r0) ? NAN : r0, endless}});

  Output output = output_about(process);
  Json& summary = output.summary;
  Json reasons = Json::object();
  const auto put = [&](Json& place, const std::string& key, const Finding& finding) {
    place[key] = number_or_null(finding.value);
    if (!finding.why.empty()) reasons[key] = finding.why;
  };
  put_verdict(verdict, r0, summary);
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

  output.text =
      verdict_text(threshold, verdict) + '\n' + model_and_network(process) + ". In mean field:\n";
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
