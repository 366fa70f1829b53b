#include "options/model.hpp"
#include "options/plan.hpp"
#include "options/values.hpp"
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

TEST(Expression, DeclaresWhatItDependsOn) {
  Control control;
  Request request({{"network", file_with("source,target,w\na,b,5\n")},
                   {"nodes", file_with("node,k\na,2\nb,3\n", "k.csv")},
                   {"beta", "0.5"},
                   {"gamma", "2 * beta"}},
                  control);
  const OpenProblem open = read_open_model(request.network(), request);
  const ParameterLookup parameters(open.model, open.parameters.given);
  Evaluator evaluator(parameters, request.network(), request);
  const std::array<double, 3> counts = {70, 20, 10};
  const auto check = [&](const char* text, Needs needs, double value, bool is_product) {
    const Formula formula = evaluator.compile(read_value(text, "test"), "", 0);
    EXPECT_TRUE(formula.needs() == needs) << text;
    EXPECT_DOUBLE_EQ(formula.at({0, 1, 0, 4, counts}), value) << text;
    EXPECT_EQ(formula.factored().has_value(), is_product) << text;
  };
  check("exp(gamma - 1) / beta", {}, 2, true);
  check("(source.k * target.k) ^ 2 / (1 + w)", {true, true, true}, 6, true);
  check("source.k + target.k", {true, true}, 5, false);
  check("beta * t", {.time = true}, 2, false);
  check("I / (S + R)", {.counts = 7}, 0.25, false);
  EXPECT_THAT(refusal([] { rate_of("a * t"); }), HasSubstr("can't depend on the time"));
  EXPECT_THAT(refusal([] { rate_of("a * I"); }), HasSubstr("I is a state"));
}

TEST(Expression, RefusesWhatIsNoRate) {
  for (const char* text : {"a - b", "a / 0", "log(0 - a)", "a +", "(a", "a b * 2", "sin(a)"})
    EXPECT_THAT(refusal([&] { rate_of(text); }), HasSubstr("model.toml")) << text;
  EXPECT_THAT(refusal([] { rate_of(std::string(5000, '(') + 'a' + std::string(5000, ')')); }),
              HasSubstr("model.toml"));
}

}  // namespace
}  // namespace netspread::test
