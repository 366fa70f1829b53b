#include "theory/critical_beta.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>

#include "base/text.hpp"
#include "network/eigensolver.hpp"
#include "theory/next_generation.hpp"

namespace netspread {
namespace {

/// The beta at which the first chance reaches 1.
double highest_beta(const Process& process, std::span<Contact* const> contacts) {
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

/// Those of the contacts behind r0 that go by the parameter to be found.
std::vector<Contact*> varied_contacts(Process& process, const std::vector<std::size_t>& origins) {
  const auto following = [&](const std::string& name) {
    std::vector<Contact*> contacts;
    for (const std::size_t index : origins) {
      Contact& contact = process.contacts[index];
      if (std::ranges::count(contact.follows, name) > 0) contacts.push_back(&contact);
    }
    return contacts;
  };
  std::vector<Contact*> contacts = following("beta");
  if (!contacts.empty() || origins.empty()) return contacts;
  contacts = following(process.contacts[origins[0]].follows.back());
  if (contacts.size() != origins.size()) contacts.clear();
  return contacts;
}

Finding r0_too_low(double most) {
  return Finding::none(fmt::format("r0 is only {} when the highest chance is 1", readable(most)));
}

/// r0 rises with beta, but not in proportion.
template <typename R0>
Finding search_beta(R0 r0_at, double wanted, double high, double highest) {
  double low = 0, r0_low = r0_at(0);
  if (r0_low >= wanted) {
    return Finding::none(fmt::format("r0 is {} even when beta is 0", readable(r0_low)));
  }
  double r0_high = r0_at(high);
  for (int round = 0; r0_high < wanted; ++round) {
    if (high >= highest) return r0_high * (1 + 1e-9) < wanted ? r0_too_low(r0_high) : Finding{high};
    if (round == 60)
      return Finding::none(fmt::format("r0 stays at {} whatever beta is", readable(r0_high)));
    low = std::exchange(high, std::min(8 * high, highest));
    r0_low = std::exchange(r0_high, r0_at(high));
  }
  if (std::isinf(r0_high))
    return Finding::none("some of the infectious never recover, so any beta spreads");
  const boost::math::tools::eps_tolerance<double> close_enough(32);
  boost::uintmax_t steps = 200;
  const auto [left, right] =
      boost::math::tools::toms748_solve([&](double at) { return r0_at(at) - wanted; }, low, high,
                                        r0_low - wanted, r0_high - wanted, close_enough, steps);
  if (steps >= 200) throw NotConverged("the search for beta");
  return {(left + right) / 2};
}

}  // namespace

Finding beta_for_r0(Process process, const ImmuneSets& immune, double r0, double wanted,
                    const Control& control) {
  std::vector<Contact*> contacts;
  bool proportional = false;
  {  // It holds a copy of the process, which may be large.
    const Invasion invasion = linearise(process, immune.any());
    contacts = varied_contacts(process, invasion.origins);
    proportional = invasion.is_linear() && contacts.size() == invasion.origins.size();
  }
  if (contacts.empty()) return Finding::none("the model has no single parameter for transmission");
  const auto r0_at = [&](double beta) {
    for (Contact* contact : contacts) contact->beta = beta;
    return NextGeneration(linearise(process, immune.any())).mean_r0(control, immune);
  };
  const double highest = highest_beta(process, contacts);
  double beta = contacts[0]->beta;
  if (beta == 0) r0 = r0_at(beta = std::min(1.0, highest));
  if (r0 == 0) return Finding::none("no chain of infections can come back on itself, so r0 is 0");
  if (std::isinf(r0))
    return Finding::none("some of the infectious never recover, so any beta spreads");
  if (wanted == r0) return {beta};
  if (!proportional) return search_beta(r0_at, wanted, beta, highest);
  const double most = r0 * highest / beta;
  return wanted > most * (1 + 1e-9) ? r0_too_low(most)
                                    : Finding{std::min(beta * wanted / r0, highest)};
}

}  // namespace netspread
