#include "infer/posterior.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace netspread {

void Posterior::take(std::span<const std::span<const Tuple>> draws) {
  const std::size_t length = std::ranges::min(draws, {}, &std::span<const Tuple>::size).size();
  const std::size_t kept = std::min<std::size_t>(length, 1000);
  chains.assign(draws.size(), {});
  for (std::size_t chain = 0; chain < draws.size(); ++chain) {
    for (std::size_t i = 0; i < kept; ++i)
      chains[chain].push_back(draws[chain][i * draws[chain].size() / kept]);
  }
  agreement.clear();
  for (std::size_t unknown = 0; kept > 0 && unknown < chains[0][0].size(); ++unknown) {
    std::vector<std::vector<double>> own(chains.size());
    for (std::size_t chain = 0; chain < chains.size(); ++chain) {
      for (const Tuple& values : chains[chain]) own[chain].push_back(values[unknown]);
    }
    agreement.push_back(agreement_of(own));
  }
}

std::vector<double> Posterior::draws_of(std::size_t unknown) const {
  std::vector<double> draws;
  for (const std::vector<Tuple>& chain : chains) {
    for (const Tuple& values : chain) draws.push_back(values[unknown]);
  }
  return draws;
}

std::vector<Tuple> Posterior::some_draws(std::size_t count) const {
  const std::size_t length = chains[0].size();
  std::vector<Tuple> draws(count);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t place = i * length * chains.size() / count;
    draws[i] = chains[place / length][place % length];
  }
  return draws;
}

bool Posterior::has_reached(double ess) const {
  return std::ranges::all_of(
      agreement, [&](const Agreement& each) { return each.ess >= ess && each.r_hat <= 1.02; });
}

std::string Posterior::disagreement(std::span<const Unknown> unknowns) const {
  for (std::size_t i = 0; i < agreement.size(); ++i) {
    if (agreement[i].r_hat <= 1.03 && agreement[i].ess >= 150) continue;
    return fmt::format("The chains disagree about {} (R-hat {:.3g}, {:.0f} effective draws).",
                       unknowns[i].name, agreement[i].r_hat, agreement[i].ess);
  }
  return "";
}

}  // namespace netspread
