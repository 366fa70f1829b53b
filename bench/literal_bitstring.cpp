// literal_bitstring NETWORK THRESHOLD RUNS: the slow side of the bit-string benchmark.
#include "support/literal_bitstring.hpp"

#include <cstdio>
#include <exception>

#include "formats/load.hpp"
#include "options/job.hpp"
#include "options/network.hpp"
#include "options/plan.hpp"

int main(int count, char** words) try {
  using namespace netspread;
  if (count != 4) refuse("usage: literal_bitstring NETWORK THRESHOLD RUNS");
  Control control;
  Job job({{"network", words[1]},
           {"model", "bitstring"},
           {"set", std::string("threshold=") + words[2]},
           {"runs", words[3]},
           {"infect", "random:0"},
           {"seed", "1"}},
          control);
  const Network network = load_network(job);
  const Plan plan = read_plan(network, job);
  double dead = 0;
  for (std::uint32_t run = 0; run < plan.runs; ++run) {
    test::LiteralBitstring literal(plan, run);
    for (int epoch = 0; epoch < *plan.until; ++epoch) literal.epoch();
    dead += static_cast<double>(literal.count(test::LiteralBitstring::dead));
  }
  std::printf("{\"dead\": %f}\n", dead / plan.runs);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
