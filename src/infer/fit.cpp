#include "infer/fit.hpp"

#include <numeric>

#include "infer/event_likelihood.hpp"
#include "infer/final_size.hpp"
#include "infer/histories/sampler.hpp"
#include "infer/metropolis.hpp"
#include "infer/particle_filter.hpp"
#include "infer/selected_data.hpp"

namespace netspread {

Fit fit(const OpenPlan& open, const CaseCurve& curve, Control& control) {
  const auto make = [&] { return std::make_unique<ParticleFilter>(open, curve, control); };
  Fit found{"particle filter", sample_posterior(open.unknowns, make, open.plan.seed, control)};
  found.check = check_curve(open, curve, found.posterior, control);
  // Where no particle comes near, the estimate of the likelihood rests on luck.
  if (!found.check.doubt.empty()) found.posterior.trouble = found.check.doubt;
  return found;
}

Fit fit(const OpenPlan& open, const EventList& list, Control& control) {
  refuse_unlisted_moves(open, list);
  Fit found{"event times",
            sample_posterior(open.unknowns, event_likelihood(open, list), open.plan.seed, control)};
  found.check = check_events(open, list, found.posterior, control);
  return found;
}

Fit fit(const OpenPlan& open, const Observations& data, Control& control) {
  Fit found{"final size"};
  const MakeLikelihood make = final_size_likelihood(open, data, control);
  if (make) {
    found.posterior = sample_posterior(open.unknowns, make, open.plan.seed, control);
    const std::unique_ptr<Likelihood> likelihood = make();
    Random unused(0, "");
    for (const Tuple& values : found.posterior.some_draws(32)) {
      likelihood->at(values, unused, -HUGE_VAL);
      if (likelihood->is_imprecise())
        found.posterior.trouble =
            "Some household's outcome is too unlikely for the recursion's precision. With --until, "
            "a time by which all was over, the sampler of histories takes its place.";
    }
  } else {
    found = {"histories", sample_histories(open, data, /*for_nodes=*/false, control).parameters};
  }
  found.check =
      check_observations(open, data, /*by_household=*/make != nullptr, found.posterior, control);
  return found;
}

std::vector<UnknownPair> pairs_of_unknowns(const Posterior& posterior) {
  std::vector<Tuple> scores;
  std::vector<UnknownPair> pairs;
  const auto product = [&](std::size_t a, std::size_t b) {
    return std::inner_product(scores[a].begin(), scores[a].end(), scores[b].begin(), 0.0);
  };
  for (std::size_t second = 0; second < posterior.agreement.size(); ++second) {
    scores.push_back(normal_scores(posterior.draws_of(second)));
    for (std::size_t first = 0; first < second; ++first)
      pairs.push_back({first, second,
                       product(first, second) /
                           std::sqrt(product(first, first) * product(second, second) + 1e-300)});
  }
  std::ranges::stable_sort(pairs, std::greater(),
                           [](const UnknownPair& pair) { return std::abs(pair.correlation); });
  return pairs;
}

}  // namespace netspread
