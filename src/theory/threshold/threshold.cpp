#include "theory/threshold/threshold.hpp"

#include <algorithm>

#include <cmath>
#include "base/text.hpp"
#include "numerics/perron.hpp"
#include "theory/threshold/growth.hpp"
#include "theory/threshold/non_backtracking.hpp"

namespace netspread {
namespace {

template <typename Work>
auto unless_it_fails(Work work) -> decltype(work()) {
  try {
    return work();
  } catch (const NotConverged& error) {
    return {Finding::none(error.what())};
  }
}

double weighted_adjacency_radius(const Network& network, const Control& control) {
  return spectral_radius({&network.out, !network.directed, network.weights}, control);
}

/// Each node's part in r0: the product of the two vectors, scaled to add up to 1.
std::vector<double> parts_in_r0(const SpectralR0& spectral) {
  std::vector<double> parts(spectral.right.size());
  double total = 0;
  for (NodeId node = 0; node < parts.size(); ++node) {
    total += parts[node] = spectral.left[node] * spectral.right[node];
  }
  for (double& part : parts) part = total > 0 ? part / total : 0;
  return parts;
}

/// All but the critical beta, for one set of immune nodes. `radius` is NaN if not yet known.
EpidemicThreshold threshold_given(const Invasion& invasion, std::span<const double> immune,
                                  double radius, bool with_estimates, Control& control) {
  EpidemicThreshold found{.adjacency_radius = radius};
  double multiple = 0;
  {  // the matrix may be large, and what follows needs the room
    const NextGeneration matrix(invasion);
    found.spectral = matrix.solve(control, immune);
    found.caveat = r0_caveat(invasion, matrix, immune);
    multiple = immune.empty() ? matrix.multiple_of_adjacency().value_or(0) : 0;
  }
  const double r0 = found.spectral.r0;
  found.shares = parts_in_r0(found.spectral);
  found.draws = {r0};
  if (std::isnan(radius)) {
    found.adjacency_radius = multiple > 0
                                 ? r0 / multiple
                                 : weighted_adjacency_radius(*invasion.process.network, control);
  }
  found.growth = unless_it_fails([&] { return early_growth(invasion, immune, r0, control); });
  if (!with_estimates) return found;
  found.partial = estimate_r0(invasion, immune, found.adjacency_radius, control);
  found.partial.estimates.push_back(
      {"non_backtracking", "everything, and no reinfection",
       unless_it_fails([&] { return non_backtracking_r0(invasion, immune, control); })});
  return found;
}

void average_in(const EpidemicThreshold& draw, EpidemicThreshold& mean) {
  mean.draws.push_back(draw.spectral.r0);
  const double weight = 1 / static_cast<double>(mean.draws.size());
  const auto mix = [&](double old, double fresh) { return old * (1 - weight) + fresh * weight; };
  const auto mix_all = [&](std::vector<double>& old, const std::vector<double>& fresh) {
    std::ranges::transform(old, fresh, old.begin(), mix);
  };
  const auto mix_finding = [&](Finding& old, const Finding& fresh) {
    old = {mix(old.value, fresh.value), old.why.empty() ? fresh.why : old.why};
  };
  mean.spectral.r0 = mix(mean.spectral.r0, draw.spectral.r0);
  mix_all(mean.spectral.left, draw.spectral.left);
  mix_all(mean.spectral.right, draw.spectral.right);
  mix_all(mean.shares, draw.shares);
  mix_finding(mean.growth, draw.growth);
  mean.partial.correlation = mix(mean.partial.correlation, draw.partial.correlation);
  for (std::size_t i = 0; i < mean.partial.estimates.size(); ++i) {
    mix_finding(mean.partial.estimates[i].r0, draw.partial.estimates[i].r0);
  }
  if (mean.caveat.empty()) mean.caveat = draw.caveat;
}

}  // namespace

std::string r0_caveat(const Invasion& invasion, const NextGeneration& matrix,
                      std::span<const double> immune) {
  if (!invasion.caveat.empty()) return invasion.caveat;
  if (matrix.has_endless_cases()) return "some of the infectious never recover";
  const double offspring = invasion.process.network->directed ? matrix.mean_offspring(immune) : 0;
  if (offspring <= 1 + 1e-9) return "";
  return fmt::format(
      "r0 counts only chains of arcs that come back, and a typical case infects {} others",
      readable(offspring));
}

EpidemicThreshold find_threshold(const Process& process, const ImmuneSets& immune,
                                 bool with_estimates, const OpenProblem& open, Context& context) {
  Control& control = context.control;
  const Invasion invasion = linearise(process, immune.any());

  if (immune.count() > 1) control.begin("Drawing the immune", static_cast<double>(immune.count()));
  EpidemicThreshold found = threshold_given(invasion, immune.set(0), NAN, with_estimates, control);
  for (std::size_t index = 1; index < immune.count(); ++index) {
    control.advance();
    average_in(threshold_given(invasion, immune.set(index), found.adjacency_radius, with_estimates,
                               control),
               found);
  }
  found.holds_throughout = invasion.scope.empty();
  note_scope(process, invasion, !std::isnan(found.growth.value), context.warnings);
  found.critical_beta = unless_it_fails(
      [&] { return beta_for_r0(process, immune, found.spectral.r0, 1, open, context); });
  return found;
}

}  // namespace netspread
