// Prints the chance of a major outbreak on a network, and the node most at risk.
#include <algorithm>
#include <exception>
#include <iostream>
#include <netspread/netspread.hpp>

int main(int count, char** words) {
  try {
    const netspread::Result result = netspread::run(
        "simulate", {{"network", count > 1 ? words[1] : "barabasi-albert:n=1000,m=3"},
                     {"beta", "0.05"},
                     {"gamma", "0.2"},
                     {"seed", "1"}});
    const auto risks = result.numbers("nodes", "p_ever_infected");
    const auto riskiest = std::max_element(risks.begin(), risks.end()) - risks.begin();
    std::cout << "major outbreak: " << result.number("/major_outbreak/probability") << '\n'
              << "most at risk: " << result.texts("nodes", "node")[riskiest] << '\n';
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
