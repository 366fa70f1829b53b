#include "options/plan.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;

/// The rate that a model gives to recovery, in which a is 2 and b is 3.
double rate_of(const std::string& expression) {
  const std::string model =
      "states = ['S', 'I']\nreactions = ['S + I -> I + I : a * b', 'I -> S : " + expression +
      "']\n[parameters]\na = 2\nb = 3\n";
  Control control;
  Request request({{"network", "complete:n=2"},
                   {"time", "continuous"},
                   {"model", file_with(model, "model.toml")},
                   {"seed", "1"}},
                  control);
  return read_plan(request.network(), request).process.spontaneous[0].value[0];
}

TEST(Expression, FollowsTheUsualPrecedence) {
  const std::map<std::string, double> cases = {
      {"1 + a * b", 7},   {"(1 + a) * b", 9}, {"12 / a / b", 2},     {"9 - a - b", 4},
      {"a ^ b ^ a", 512}, {"10 + -a ^ 2", 6}, {"a ^ -b", 0.125},     {"1e-2*a", 0.02},
      {"exp(log(b))", 3}, {"b-a", 1},         {"a * (b - 2) ^ 9", 2}};
  for (const auto& [text, value] : cases) EXPECT_NEAR(rate_of(text), value, 1e-12) << text;
}

TEST(Expression, RefusesWhatIsNoRate) {
  for (const char* text : {"a - b", "a / 0", "log(0 - a)", "a +", "(a", "a b * 2", "sin(a)"})
    EXPECT_THAT(refusal([&] { rate_of(text); }), HasSubstr("model.toml")) << text;
  EXPECT_THAT(refusal([] { rate_of(std::string(5000, '(') + 'a' + std::string(5000, ')')); }),
              HasSubstr("model.toml"));
}

}  // namespace
}  // namespace netspread::test
