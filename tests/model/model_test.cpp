// Model files, per-node values and choices of nodes.
#include "options/model.hpp"
#include "model/initial_conditions.hpp"
#include "options/selectors.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// A path a-b-c-d-e, read with these options.
struct Bound {
  explicit Bound(const Options& options)
      : request(with({{"network", file_with("a b\nb c\nc d\nd e\n")},
                      {"nodes", file_with("id,age,kind\na,10,x\nb,20,x\nc,30,y\nd,40,y\ne,90,y\n")},
                      {"beta", "0.1"},
                      {"gamma", "0.2"},
                      {"seed", "1"}},
                     options),
                control),
        process(read_process(request.network(), request)),
        starts(read_initial_conditions(process, request)) {}

  Control control;
  Request request;
  Process process;
  InitialConditions starts;
};

Numbers gammas(const std::string& text) {
  const Bound bound({{"gamma", text}});
  Numbers values;
  for (NodeId node = 0; node < 5; ++node)
    values.push_back(bound.process.spontaneous[0].value[node]);
  return values;
}

std::vector<State> infected_by(const std::string& text) {
  return Bound({{"infect", text}}).starts.fixed;
}

std::string model_refusal(const std::string& toml) {
  return refusal([&] { Bound({{"model", file_with(toml, "model.toml")}}); });
}

TEST(NodeValues, ComeFromGroupsScalesAndDraws) {
  EXPECT_THAT(gammas("by:kind,x=0.1,y=0.3"), ElementsAre(0.1, 0.1, 0.3, 0.3, 0.3));
  EXPECT_THAT(gammas("scale:age,0,1"), ElementsAre(0, 0.125, 0.25, 0.375, 1));
  EXPECT_THAT(gammas("scale:degree,0.25,0.5"), ElementsAre(0.25, 0.5, 0.5, 0.5, 0.25));
  EXPECT_THAT(gammas("uniform:0.2,0.4"), ::testing::Each(::testing::DoubleNear(0.3, 0.1)));
  EXPECT_THAT(refusal([] { gammas("by:kind,x=0.1"); }), HasSubstr("group 'y'"));
  EXPECT_THAT(refusal([] { gammas("column:age"); }), HasSubstr("node 'a' leaves I is above 1"));
}

TEST(NodeValues, ScalingEqualValuesGivesTheMidpointAndANote) {
  const Bound bound(
      {{"nodes", file_with("id,v\na,1\nb,1\nc,1\nd,1\ne,1\n")}, {"gamma", "scale:v,0.25,0.75"}});
  EXPECT_EQ(bound.process.spontaneous[0].value[3], 0.5);
  EXPECT_THAT(bound.request.warnings.lines(), ::testing::Contains(HasSubstr("midpoint")));
}

TEST(Choices, PickTheNodesThatTheyName) {
  EXPECT_THAT(infected_by("nodes:e,a"), ElementsAre(1, 0, 0, 0, 1));
  EXPECT_THAT(infected_by("file:" + file_with("b\nd\n")), ElementsAre(0, 1, 0, 1, 0));
  EXPECT_THAT(infected_by("top:2"), ElementsAre(0, 1, 1, 0, 0));
  EXPECT_THAT(infected_by("top:20%,ties=all"), ElementsAre(0, 1, 1, 1, 0));
  EXPECT_THAT(infected_by("top:1,by=age,in=kind:x"), ElementsAre(0, 1, 0, 0, 0));
  EXPECT_THAT(infected_by("typical:age"), ElementsAre(0, 0, 0, 1, 0));
  EXPECT_THAT(refusal([] { infected_by("random:6"); }), HasSubstr("only 5 nodes"));
}

TEST(Choices, RankedStartsPassOverTheImmune) {
  EXPECT_THAT(Bound({{"infect", "top:1"}, {"immune", "top:2"}}).starts.fixed,
              ElementsAre(0, 2, 2, 1, 0));
}

// Users have stored files like this one, so it must always read the same.
TEST(ModelFile, OfFormat1IsReadWhole) {
  const Bound bound({{"immune", "nodes:e"},
                     {"infect", "nodes:a"},
                     {"model", file_with(R"(
format = 1
states = ["S", "E", "I", "H", "R", "V"]
infected = ["E", "I", "H"]
start = "E"
immune = "V"
reactions = ["I + S -> I + E : beta", "E -> I : after latency", "I -> H : worsen",
             "I -> R : gamma", "H -> R : 0.05"]
[parameters]
latency = "fixed:3"
worsen = 0.01
)",
                                         "hospital.toml")}});
  const Process& process = bound.process;
  EXPECT_THAT(bound.starts.fixed, ElementsAre(1, 0, 0, 0, 5));
  EXPECT_EQ(process.model.infected_states, 0b1110U);
  const InducedTransition& transition = process.induced.at(0);
  EXPECT_EQ(std::tuple(transition.from, transition.inducer, transition.to, transition.beta),
            std::tuple(0, 2, 1, 0.1));
  EXPECT_EQ(process.sojourns.at(0).period.mean(), 3);
  Numbers spontaneous;
  for (const SpontaneousTransition& own : process.spontaneous) spontaneous.push_back(own.value[0]);
  EXPECT_THAT(spontaneous, ElementsAre(0.01, 0.2, 0.05));
}

TEST(ModelFile, FaultsAreNamed) {
  const std::string states = "states = ['S', 'I']\n";
  EXPECT_THAT(model_refusal(states + "reactions = ['S + I -> X + I : beta']"),
              HasSubstr("'X' is not a state"));
  EXPECT_THAT(model_refusal(states + "reactions = ['S + I => I + I']"), HasSubstr("write it like"));
  EXPECT_THAT(model_refusal(states + "reactions = ['S + S -> I + I : beta']"),
              HasSubstr("both sides"));
  EXPECT_THAT(model_refusal(states + "reaction = []"), HasSubstr("'reaction' is not a key"));
  EXPECT_THAT(model_refusal(states + "reactions = ["), HasSubstr("line 2"));
  EXPECT_THAT(model_refusal("format = 99\n" + states), HasSubstr("format"));
}

}  // namespace
}  // namespace netspread::test
