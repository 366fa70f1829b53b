// A refusal from deep in the binder unwinds through half-built transitions. GCC 12 has freed those
// twice, which only a throw from each place shows, in a build by that compiler.
#include "commands/models.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;

const std::string small_town = "town:n=30";

std::string with_model(const std::string& reactions, const std::string& rest = "") {
  return "--model " + model_file("S;I;R", reactions, rest);
}

TEST(Binding, RefusesAParameterThatIsDefinedByItselfWhereverItIsUsed) {
  const std::string cycle = "[parameters]\na = 'b/2'\nb = 'a/2'\n";
  std::string levels = "[parameters]\na = 'p0*p0'\np9 = 0.9\n";
  for (int level = 0; level < 9; ++level)
    levels += fmt::format("p{0} = 'p{1}*p{1}'\n", level, level + 1);
  std::vector<std::string> all = {
      "--gamma 0.3 --beta beta/2",
      "--beta 0.3 --gamma gamma/2",
      "--gamma 0.3 --beta by:layer,home=2*beta,rest=0.1",
      "--beta 0.3 --gamma 0.3 --infectivity 2*x --set x=x/2",
      "--beta 0.3 --infectious-period gamma:shape=2,mean=x --set x=x/2",
      "--beta 0.3 --gamma 0.3 --infect chance:x --set x=x/2",
      with_model("S + I -> I + I : 0.1; I -> out : 0.1",
                 "[branches]\nout = { R = 'a', S = '1 - a' }\n" + cycle)};
  for (const std::string& parameters : {cycle, levels}) {
    for (const char* reactions :
         {"S + I -> I + I : a; I -> R : 0.1", "S + I -> I + I : 0.1 * a; I -> R : 0.1",
          "S + I -> I + I : 0.1; I -> R : a",
          "S + I -> I + I : 0.1; I -> R : after exponential:mean=a"})
      all.push_back(with_model(reactions, parameters));
  }
  for (const std::string& words : all) {
    for (const char* command : {"simulate", "predict"})
      EXPECT_THAT(refusal_of(command, small_town, words), HasSubstr("defined by itself")) << words;
  }
}

TEST(Binding, SurvivesEachOfItsOtherRefusals) {
  const std::string recovery = "; I -> R : 0.1", ages = "[parameters]\nw = 'scale:age,0.1,0.2'";
  const std::vector<std::pair<std::string, std::string>> refusals = {
      {with_model("S + I -> I + I : gamma; I -> R : gamma") + " --infectious-period fixed:2",
       "needs as a number"},
      {"--model cascade", "has no layers"},
      {"--gamma 0.1 --beta by:layer,home=0.1*source.w,rest=0.1 --set w=scale:age,0.1,0.2",
       "all layers alike"},
      {"--beta 0.1 --gamma 0.1 --infectious-period fixed:2", "keep one"},
      {"--beta 0.1 --infectious-period fixed:0", "above 0"},
      {"--beta 0.1 --infectious-period fixed:1.5", "whole number"},
      {"--beta 0.1 --infectious-period exponential:mean=0.1", "at least one step"},
      {"--beta 0.1 --infectious-period 3", "write a period"},
      {with_model("S + I -> I + I : 0.1; I -> R : after fixed:2; I -> S : after fixed:3"),
       "period"},
      {"--gamma 0.1", "needs beta"},
      {"--beta 0.1 --gamma 0.1 --set x=1", "no parameter"},
      {"--beta 2 --gamma 0.1", "above 1"},
      {"--beta 0.1 --gamma 1/0", "inf"},
      {"--beta 0-1 --gamma 0.1", "not negative"},
      {"--beta by:layer,home=0.1 --gamma 0.1", "add a value for the layer"},
      {"--beta uniform:0,1 --gamma 0.1", "give a number"},
      {"--beta column:absent --gamma 0.1", "absent"},
      {"--beta 0.1 --gamma by:layer,home=0.1", "only the value of a contact"},
      {with_model("S + I -> I + I : 0.1 * I" + recovery), "is a state"},
      {with_model("S + I -> I + I : source.w + target.w" + recovery, ages), "multiply or divide"},
      {with_model("S + I -> I + I : 0.1; I -> R : source.w", ages), "only a contact"},
      {with_model("S + I -> I + I : 0.1; I -> out : 0.1", "[branches]\nout = { R = 0.3, S = 0.3 }"),
       "add up"}};
  for (const auto& [words, cause] : refusals)
    EXPECT_THAT(refusal_of("simulate", small_town, words), HasSubstr(cause)) << words;
}

}  // namespace
}  // namespace netspread::test
