#include "infer/metropolis.hpp"

#include <deque>
#include <numeric>

#include "base/parallel.hpp"
#include "base/text.hpp"
#include "infer/proposals.hpp"
#include "infer/simplex.hpp"

namespace netspread {
namespace {

class MetropolisChain {
 public:
  MetropolisChain(std::span<const Unknown> unknowns, std::unique_ptr<Likelihood> own,
                  const Random& random, const Control& control)
      : likelihood(std::move(own)), unknowns_(unknowns), random_(random), control_(control) {}

  /// Takes the best of some draws. It tries many more while none can explain the data.
  void search() {
    const std::size_t usual = 10 + 10 * unknowns_.size();
    for (std::size_t trial = 0; trial < (is_placed() ? usual : 10 * usual); ++trial) {
      Tuple point = draw_trial_coordinates(unknowns_, random_);
      const double found = log_posterior(point, height_);
      if (found > height_) go_to(std::move(point), found);
    }
  }

  bool is_placed() const { return std::isfinite(height_); }
  void place_with(const MetropolisChain& other) { go_to(other.point_, other.height_); }

  /// Robust adaptive Metropolis [Vihola2012], for as long as it still climbs.
  void warm_up() {
    const std::size_t stretch = 20 + 15 * unknowns_.size();
    const auto size = static_cast<double>(unknowns_.size());
    Ellipsoid shape(point_, 0.5);
    double level = -HUGE_VAL;
    for (std::size_t done = 0; done < 40; ++done) {
      double mean = 0;
      for (std::size_t step = 0; step < stretch; ++step) {
        const Tuple standard = standard_normals(unknowns_.size(), random_);
        const bool moved = try_point(shape.moved(point_, standard), 0);
        const double gain =
            std::min(0.9, 2 * size / std::pow(static_cast<double>(path.size()), 0.6));
        shape.stretch(standard, gain * (moved ? 0.8 : -0.2));
        if (stuck_for_ % 6 == 5) estimate_again();  // A lucky estimate would hold it fast.
        mean += height_ / static_cast<double>(stretch);
      }
      if (mean < std::exchange(level, mean) + 2 && done >= 2) break;
    }
    path.erase(path.begin(), path.end() - static_cast<std::ptrdiff_t>(2 * stretch));
    draws.clear();
  }

  void sample(const Proposals& proposals, std::size_t steps) {
    const double share_of_leaps = std::clamp(4 * (leaps_taken_ + 1) / (leaps_ + 2), 0.2, 0.9);
    leaps_taken_ /= 4, leaps_ /= 4;
    for (std::size_t step = 0; step < steps; ++step) {
      if (!random_.bernoulli(share_of_leaps)) {
        try_point(proposals.step(point_, random_), 0);
        continue;
      }
      Tuple point = proposals.leap(random_);
      const double correction =
          proposals.log_density_of_leap(point_) - proposals.log_density_of_leap(point);
      leaps_taken_ += try_point(std::move(point), correction) ? 1 : 0;
      ++leaps_;
    }
  }

  void estimate_again() {
    if (likelihood->particles() == 0) return;
    if (const double again = log_posterior(point_, -HUGE_VAL); std::isfinite(again))
      height_ = again;
  }

  double log_posterior(const Tuple& point, double needed) {
    const double prior = log_prior(unknowns_, point);
    return prior > -HUGE_VAL ? prior + log_likelihood(point, needed - prior) : -HUGE_VAL;
  }

  double log_likelihood(const Tuple& point, double needed) {
    control_.check();
    try {
      const double found = likelihood->at(values_at(unknowns_, point), random_, needed);
      ++weighed;
      return std::isnan(found) ? -HUGE_VAL : found;
    } catch (const InputError& error) {
      refusal = error.what();
      ++refused;
      return -HUGE_VAL;
    }
  }

  std::unique_ptr<Likelihood> likelihood;
  std::vector<Tuple> path;   // of coordinates, with the end of the warm-up
  std::vector<Tuple> draws;  // of values, without it
  std::string refusal;       // the model's last
  std::uint64_t weighed = 0, refused = 0;

 private:
  void go_to(Tuple point, double height) {
    point_ = std::move(point);
    height_ = height;
    stuck_for_ = 0;
  }

  /// The bar is drawn first, so that a filter can give up early.
  bool try_point(Tuple point, double log_correction) {
    const double bar = height_ - random_.exponential() - log_correction;
    const double found = log_posterior(point, bar);
    ++stuck_for_;
    if (found > bar) go_to(std::move(point), found);
    path.push_back(point_);
    draws.push_back(values_at(unknowns_, point_));
    return found > bar;
  }

  std::span<const Unknown> unknowns_;
  Random random_;
  const Control& control_;
  Tuple point_;
  double height_ = -HUGE_VAL;
  std::size_t stuck_for_ = 0;
  double leaps_ = 0, leaps_taken_ = 0;
};

class MetropolisChains {
 public:
  MetropolisChains(std::span<const Unknown> unknowns, const MakeLikelihood& make,
                   std::uint64_t seed, Control& control)
      : unknowns_(unknowns), control_(control) {
    for (std::size_t chain = 0; chain < chain_count; ++chain)
      chains_.emplace_back(unknowns, make(), Random(seed, "chain", chain), control);
  }

  Posterior run() {
    find_posterior();
    const double goal = particles() == 0 ? 1000 : 400;
    control_.begin("Sampling", 1);
    double shown = 0;
    for (std::size_t round = 0;
         round == 0 || !(posterior_.has_reached(goal) || length() >= budget()); ++round) {
      const Proposals proposals = fit_proposals();
      if (particles() > 0 && (round == 0 || round == 2 || round == 6))
        choose_particles(proposals.whole().centre);
      const std::size_t steps = std::max<std::size_t>(60, length() / 5);
      on_each([&](MetropolisChain& chain) { chain.sample(proposals, steps); });
      posterior_.take(latest(&MetropolisChain::draws, 0.85));
      const double ess = std::ranges::min(posterior_.agreement, {}, &Agreement::ess).ess;
      const double share =
          std::max({shown, std::min(ess / goal, 0.95),
                    static_cast<double>(length()) / static_cast<double>(budget())});
      control_.advance(share - std::exchange(shown, share));
    }
    control_.end();
    judge();
    if (particles() == 0) find_best();
    return std::move(posterior_);
  }

 private:
  std::uint32_t particles() const { return chains_[0].likelihood->particles(); }
  std::size_t length() const { return chains_[0].draws.size(); }
  bool is_too_noisy() const { return noise_ > 3 && particles() == max_particles; }

  /// In steps of each chain.
  std::size_t budget() const {
    if (particles() == 0) return 25'000;
    return is_too_noisy() ? 150 : particles() > 1024 ? 2000 : 5000;
  }

  void on_each(const std::function<void(MetropolisChain&)>& work) {
    parallel_for(chains_.size(),
                 [&](std::size_t chain, std::size_t /*worker*/) { work(chains_[chain]); });
  }

  std::vector<std::span<const Tuple>> latest(std::vector<Tuple> MetropolisChain::*list,
                                             double share) const {
    std::vector<std::span<const Tuple>> parts;
    parts.reserve(chains_.size());
    for (const MetropolisChain& chain : chains_) {
      const std::vector<Tuple>& all = chain.*list;
      parts.push_back(
          std::span(all).last(static_cast<std::size_t>(share * static_cast<double>(all.size()))));
    }
    return parts;
  }

  Proposals fit_proposals() const { return {unknowns_, latest(&MetropolisChain::path, 0.7)}; }

  void find_posterior() {
    control_.begin("Searching", 2 * chain_count);
    on_each([&](MetropolisChain& chain) { chain.search(), control_.advance(); });
    const auto placed = std::ranges::find_if(chains_, &MetropolisChain::is_placed);
    if (placed == chains_.end())
      throw InputError(chains_[0].weighed > 0 ? chains_[0].likelihood->obstacle()
                                              : chains_[0].refusal);
    for (MetropolisChain& chain : chains_) {
      if (chain.is_placed()) continue;
      chain.place_with(*placed);
      posterior_.notes.assign(
          {"few values of the prior can explain the data at all, so some chains had to start "
           "together; narrower priors would make the check of convergence stronger"});
    }
    on_each([&](MetropolisChain& chain) { chain.warm_up(), control_.advance(); });
    for (MetropolisChain& chain : chains_) chain.weighed = chain.refused = 0;
  }

  /// The standard deviation of the estimate's logarithm; large if it is often 0.
  double noise_at(const Tuple& point) {
    constexpr std::size_t each = 5;
    Tuple found(each * chains_.size());
    parallel_for(chains_.size(), [&](std::size_t chain, std::size_t /*worker*/) {
      for (std::size_t i = 0; i < each; ++i)
        found[chain * each + i] = chains_[chain].log_likelihood(point, -HUGE_VAL);
    });
    const double top = std::ranges::max(found), count = static_cast<double>(found.size());
    if (std::isinf(top)) return HUGE_VAL;
    for (double& value : found) value = std::isinf(value) ? -5 : value - top;
    const double mean = std::accumulate(found.begin(), found.end(), 0.0) / count;
    return std::sqrt(std::max(
        std::inner_product(found.begin(), found.end(), found.begin(), 0.0) / count - mean * mean,
        0.0));
  }

  /// A noise of about 1.2 gives the most effective draws for the time [Doucet2015].
  void choose_particles(const Tuple& centre) {
    noise_ = noise_at(centre);
    while (noise_ > 1.6 && particles() < max_particles) {
      const std::uint32_t count = std::min(particles() * (noise_ > 3 ? 4 : 2), max_particles);
      on_each([&](MetropolisChain& chain) {
        chain.likelihood->set_particles(count);
        chain.estimate_again();
      });
      noise_ = noise_at(centre);
    }
  }

  void judge() {
    posterior_.particles = particles();
    std::string& trouble = posterior_.trouble = posterior_.disagreement(unknowns_);
    if (is_too_noisy()) {
      trouble = fmt::format(
          "Even {} particles seldom follow the curve, so the model may not suit it. Allow for more "
          "noise with --unknown dispersion=0:50, or change the model or the starts.",
          readable(max_particles));
    } else if (!trouble.empty()) {
      trouble += " Try narrower priors, or give one of the unknowns a value.";
    }
    for (const MetropolisChain& chain : chains_) {
      if (chain.refused * 10 <= chain.weighed) continue;
      posterior_.notes.push_back(
          "the prior was cut off where the model can't take its values, as in: " + chain.refusal);
      break;
    }
  }

  /// The posterior's shape makes the maximum round, and so easy to find.
  void find_best() {
    const Control::Phase phase(control_, "Maximising");
    const Ellipsoid shape = fit_proposals().whole();
    MetropolisChain& first = chains_[0];
    Tuple origin;
    double highest = -HUGE_VAL;
    for (const std::span<const Tuple> path : latest(&MetropolisChain::path, 0.5)) {
      for (std::size_t i = 0; i < path.size(); i += 1 + path.size() / 10) {
        const double found = first.log_likelihood(path[i], -HUGE_VAL);
        if (found > highest) highest = found, origin = path[i];
      }
    }
    const auto height = [&](const Tuple& standard) {
      return first.log_likelihood(shape.moved(origin, standard), -HUGE_VAL);
    };
    const Tuple top = maximise(height, unknowns_.size());
    posterior_.best = values_at(unknowns_, shape.moved(origin, top));
    posterior_.log_likelihood = height(top);
  }

  std::span<const Unknown> unknowns_;
  Control& control_;
  std::deque<MetropolisChain> chains_;
  Posterior posterior_;
  double noise_ = 0;
};

}  // namespace

Posterior sample_posterior(std::span<const Unknown> unknowns, const MakeLikelihood& make,
                           std::uint64_t seed, Control& control) {
  return MetropolisChains(unknowns, make, seed, control).run();
}

}  // namespace netspread
