#include "infer/diagnostics.hpp"

#include "infer/metropolis.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

/// With unit variance, and this correlation from one draw to the next.
std::vector<std::vector<double>> autoregressive_chains(double correlation) {
  Random random(1, "chains");
  std::vector<std::vector<double>> chains(chain_count, std::vector<double>(4000));
  for (std::vector<double>& chain : chains) {
    double last = random.normal();
    for (double& value : chain)
      value = last =
          correlation * last + std::sqrt(1 - correlation * correlation) * random.normal();
  }
  return chains;
}

TEST(Diagnostics, CountEffectiveDraws) {
  for (const double correlation : {0.0, 0.5, 0.9}) {
    const Agreement found = agreement_of(autoregressive_chains(correlation));
    EXPECT_NEAR(found.ess / 16000 * (1 + correlation) / (1 - correlation), 1, 0.2);
    EXPECT_LT(found.r_hat, 1.01);
  }
}

TEST(Diagnostics, SeeAChainThatIsElsewhereNarrowerOrStuck) {
  for (const auto& [shift, scale] : {std::pair(1.0, 1.0), {0.0, 0.3}, {0.0, 0.0}}) {
    auto chains = autoregressive_chains(0);
    for (double& value : chains[2]) value = shift + scale * value;
    EXPECT_GT(agreement_of(chains).r_hat, 1.03);
  }
  EXPECT_EQ(agreement_of(std::vector(chain_count, std::vector<double>(100, 1))).ess, 0);
}

class GivenLikelihood final : public Likelihood {
 public:
  explicit GivenLikelihood(std::function<double(double)> height) : height_(std::move(height)) {}
  double at(const Tuple& values, Random& /*random*/, double /*needed*/) override {
    return height_(values[0]);
  }
  std::string obstacle() const override { return "nothing fits"; }

 private:
  std::function<double(double)> height_;
};

Posterior posterior_of(const std::function<double(double)>& height, std::uint64_t seed) {
  Control control;
  const std::vector<Unknown> unknowns = {{"x", 0, 1}};
  return sample_posterior(
      unknowns, [&] { return std::make_unique<GivenLikelihood>(height); }, seed, control);
}

TEST(Metropolis, WeighsTwoDistantModesOrSaysThatItCannot) {
  const auto height = [](double x) {
    return std::log(0.3 * std::exp(-std::pow((x - 0.2) / 0.01, 2)) +
                    0.7 * std::exp(-std::pow((x - 0.8) / 0.01, 2)));
  };
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    const Posterior posterior = posterior_of(height, seed);
    const std::vector<double> draws = posterior.draws_of(0);
    const auto high =
        static_cast<double>(std::ranges::count_if(draws, [](double x) { return x > 0.5; }));
    EXPECT_TRUE(!posterior.trouble.empty() ||
                near_chance(high / static_cast<double>(draws.size()), 0.7, 300))
        << seed;
  }
}

TEST(Metropolis, FindsANarrowPeakFarFromTheMiddleOfItsPrior) {
  const Posterior posterior = posterior_of([](double x) { return 400 * std::log(x) - 4e7 * x; }, 1);
  EXPECT_EQ(posterior.trouble, "");
  EXPECT_NEAR(posterior.best[0], 1e-5, 1e-9);
  EXPECT_EQ(refusal([] { posterior_of([](double /*x*/) { return -HUGE_VAL; }, 1); }),
            "nothing fits");
}

}  // namespace
}  // namespace netspread::test
