
#include "options/model_text.hpp"

namespace netspread {

const std::vector<std::pair<std::string, ModelText>>& presets() {
  constexpr const char* infection = "S + I -> I + I : beta";
  constexpr const char* exposure = "S + I -> E + I : beta";
  constexpr const char* onset = "E -> I : sigma";
  constexpr const char* recovery = "I -> R : gamma";
  constexpr const char* waning = "R -> S : omega";
  static const std::vector<std::pair<std::string, ModelText>> all = {
      {"si", {.states = {"S", "I"}, .reactions = {infection}}},
      {"sis", {.states = {"S", "I"}, .reactions = {infection, "I -> S : gamma"}}},
      {"sir", {.states = {"S", "I", "R"}, .reactions = {infection, recovery}}},
      {"sirs", {.states = {"S", "I", "R"}, .reactions = {infection, recovery, waning}}},
      {"seir", {.states = {"S", "E", "I", "R"}, .reactions = {exposure, onset, recovery}}},
      {"seirs", {.states = {"S", "E", "I", "R"}, .reactions = {exposure, onset, recovery, waning}}},
      {"rumor",
       {.states = {"S", "I", "R"},
        .reactions = {infection, "I + I -> R + I : stifle", "I + R -> R + R : stifle",
                      "I -> R : forget"},
        .parameters = {{"stifle", "beta"}, {"forget", "0"}}}},
      {"two-strain",
       {.states = {"S", "I1", "I2"},
        .reactions = {"S + I1 -> I1 + I1 : beta", "S + I2 -> I2 + I2 : beta2", "I1 -> S : gamma",
                      "I2 -> S : gamma2"},
        .start = {"I1", "I2"},
        .parameters = {{"beta2", "beta"}, {"gamma2", "gamma"}}}},
      {"cascade", {.states = {"S", "I", "R"}, .reactions = {infection, "I -> R : 1"}}},
      {"linear-threshold",
       {.states = {"S", "I"},
        .infected = {"I"},
        .parameters = {{"threshold", "uniform:0,1"}, {"count", ""}},
        .dynamics = Dynamics::linear_threshold}},
      {"bitstring",
       {.states = {"S", "I", "D"},
        .infected = {"I"},
        .parameters = {{"threshold", ""}},
        .dynamics = Dynamics::bitstring}},
  };
  return all;
}

}  // namespace netspread
