#pragma once

#include "network/measures/measures.hpp"
#include "options/generators.hpp"
#include "support/support.hpp"

namespace netspread::test {

inline Network generated(const std::string& spec) {
  Control control;
  Job job({{"seed", "1"}}, control);
  return build_network(generate_network(spec, job), control);
}

inline std::vector<double> measured(const Network& network, const std::string& name) {
  Control control;
  Job job({{"seed", "1"}}, control);
  return measure(network, name, job);
}

}  // namespace netspread::test
