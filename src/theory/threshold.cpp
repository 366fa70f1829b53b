#include "theory/threshold.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>

#include "base/text.hpp"
#include "model/starts.hpp"
#include "network/perron.hpp"
#include "theory/growth.hpp"
#include "theory/non_backtracking.hpp"

namespace netspread {
namespace {

template <typename Work>
Finding unless_it_fails(Work work) {
  try {
    return work();
  } catch (const NotConverged& error) {
    return Finding::none(error.what());
  }
}

/// The beta at which the first chance reaches 1.
double highest_beta(const Process& process, std::span<const Contact* const> contacts) {
  if (process.time == Time::continuous) return HUGE_VAL;
  const Adjacency& out = process.network->out;
  double most = 0;
  for (const Contact* contact : contacts) {
    const bool alike = contact->infectivity.uniform() && contact->susceptibility.uniform() &&
                       contact->arc_betas.empty();
    if (alike) most = std::max(most, contact->infectivity[0] * contact->susceptibility[0]);
    for (NodeId node = 0; node < out.node_count() && !alike; ++node) {
      for (ArcId arc = out.offsets[node]; arc < out.offsets[node + 1]; ++arc) {
        const double own = contact->arc_betas.empty() ? 1 : contact->arc_betas[arc];
        most = std::max(most,
                        own * contact->infectivity[node] * contact->susceptibility[out.ends[arc]]);
      }
    }
  }
  return most > 0 ? 1 / most : HUGE_VAL;
}

double weighted_adjacency_radius(const Network& network, const Control& control) {
  return spectral_radius({&network.out, !network.directed, network.weights}, control);
}

}  // namespace

std::vector<double> read_immune_chances(const Process& process, Job& job) {
  if (!job.has("immune")) return {};
  const State immune = process.model.immune.value();
  for (const Contact& contact : process.contacts) {
    if (contact.from != immune && contact.by != immune) continue;
    refuse("--immune: in the model {}, nodes in {} take part in contacts, which r0 can't allow for",
           process.model.name, process.model.states[immune]);
  }
  if (process.can_leave(immune)) {
    refuse(
        "--immune: in the model {} immunity wanes, so it only delays an outbreak; leave it out, or "
        "follow the curves with predict",
        process.model.name);
  }
  Model nobody_starts = process.model;
  nobody_starts.start.clear();
  return read_starts(nobody_starts, *process.network, job).chances(process.state_count())[immune];
}

Finding beta_for_r0(Process process, std::span<const double> removed, double r0, double wanted,
                    const Control& control) {
  const std::vector<const Contact*> contacts = infecting_contacts(process);
  const auto other = [&](const Contact* each) { return each->parameter != contacts[0]->parameter; };
  if (contacts.empty() || std::any_of(contacts.begin(), contacts.end(), other)) {
    return Finding::none("the model has no single parameter for transmission");
  }
  const auto r0_at = [&](double beta) {
    for (const Contact* contact : contacts)
      process.contacts[contact - process.contacts.data()].beta = beta;
    return NextGeneration(process).r0(control, removed);
  };
  const double highest = highest_beta(process, contacts);
  double beta = contacts[0]->beta;
  if (beta == 0) r0 = r0_at(beta = std::min(1.0, highest));
  if (r0 == 0) return Finding::none("no chain of infections can come back on itself, so r0 is 0");
  if (std::isinf(r0))
    return Finding::none("some of the infectious never recover, so any beta spreads");
  const bool linear = process.time == Time::continuous || process.network->weights.empty();
  if (wanted == r0) return {beta};
  const double most = linear ? r0 * highest / beta : wanted < r0 ? r0 : r0_at(highest);
  if (wanted > most * (1 + 1e-9)) {
    return Finding::none(fmt::format("r0 is only {} when the highest chance is 1", readable(most)));
  }
  if (linear) return {std::min(beta * wanted / r0, highest)};
  if (wanted >= most) return {highest};
  const auto excess = [&](double at) { return r0_at(at) - wanted; };
  const boost::math::tools::eps_tolerance<double> close_enough(32);
  boost::uintmax_t steps = 200;
  const bool below = wanted < r0;
  const auto [low, high] = boost::math::tools::toms748_solve(
      excess, below ? 0.0 : beta, below ? beta : highest, (below ? 0 : r0) - wanted, most - wanted,
      close_enough, steps);
  if (steps >= 200) throw NotConverged("the search for beta");
  return {(low + high) / 2};
}

Threshold find_threshold(const Process& process, std::span<const double> removed,
                         bool with_estimates, Job& job) {
  const Control& control = job.control;
  for (const Exit& exit : process.exits) {
    if (exit.from != 0 || exit.value.max() == 0) continue;
    job.warnings.add("nodes leave {} by themselves, so r0 holds only at the start",
                     process.model.states[0]);
  }
  Threshold found;
  double multiple = 0;
  {  // the matrix may be large, and what follows needs the room
    const NextGeneration matrix(process);
    found.spectral = matrix.solve(control, removed);
    multiple = removed.empty() ? matrix.multiple_of_adjacency().value_or(0) : 0;
  }
  const double r0 = found.spectral.r0;
  found.adjacency_radius =
      multiple > 0 ? r0 / multiple : weighted_adjacency_radius(*process.network, control);
  found.growth = unless_it_fails([&] { return early_growth(process, removed, r0, control); });
  found.critical_beta =
      unless_it_fails([&] { return beta_for_r0(process, removed, r0, 1, control); });
  if (!with_estimates) return found;
  found.partial = estimate_r0(process, removed, found.adjacency_radius, control);
  found.partial.estimates.push_back(
      {"non_backtracking", "everything, and no reinfection",
       unless_it_fails([&] { return non_backtracking_r0(process, removed, control); })});
  return found;
}

}  // namespace netspread
