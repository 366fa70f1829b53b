#pragma once

#include "support/simulation.hpp"

namespace netspread::test {

/// SIR in continuous time with beta 1 and gamma 1, from the node `a`. An empty value removes one.
inline Output simulate_rates(const std::string& edges, const Options& changes) {
  Options options = with(
      {{"time", "continuous"}, {"beta", "1"}, {"gamma", "1"}, {"runs", "4e4"}, {"every", "1e4"}},
      changes);
  std::erase_if(options, [](const auto& option) { return option.second.empty(); });
  return simulate_on(edges, options);
}

inline std::string refused_rates(const std::string& edges, const Options& changes) {
  return refusal([&] { simulate_rates(edges, changes); });
}

inline const Options no_recovery = {{"model", "si"}, {"gamma", ""}};

inline std::string notes_of(const Output& output) {
  return output.summary["warnings"].dump();
}

}  // namespace netspread::test
