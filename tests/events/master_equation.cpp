#include "events/master_equation.hpp"

#include <bit>

namespace netspread::test {
namespace {

/// Four bits for each node's state, then a bit for each node that was ever infected, then the peak.
using Code = std::uint64_t;
using Probabilities = std::map<Code, double>;

State state_in(Code code, NodeId node) {
  return (code >> (4 * node)) & 15;
}
unsigned ever_in(Code code) {
  return (code >> 32) & 255;
}

class MasterEquation {
 public:
  MasterEquation(const Plan& plan, const Conditions& conditions)
      : process_(plan.process), network_(plan.network()), conditions_(conditions) {}

  Code moved(Code code, NodeId node, State to) const {
    code = (code & ~(Code{15} << (4 * node))) | Code{to} << (4 * node);
    return process_.model.infected(to) ? code | Code{1} << (32 + node) : code;
  }

  Code with_peak(Code code) const {
    Code infectious = 0;
    for (NodeId node = 0; node < network_.node_count(); ++node) {
      infectious += process_.model.infectious(state_in(code, node)) ? 1 : 0;
    }
    return std::max(code >> 40, infectious) << 40 | code % (Code{1} << 40);
  }

  Probabilities intervened(const Probabilities& before, double time) const {
    Probabilities after;
    for (const auto& [start, chance] : before) {
      Code code = start;
      for (const auto& [when, node, to] : conditions_.moves) {
        if (when == time && state_in(code, node) == 0) code = moved(code, node, to);
      }
      after[with_peak(code)] += chance;
    }
    return after;
  }

  Probabilities stepped(const Probabilities& before, double time) const {
    Probabilities after;
    for (const auto& [code, chance] : before) {
      Probabilities partial = {{code, chance}};
      for (NodeId node = 0; node < network_.node_count(); ++node) {
        Probabilities longer;
        double sojourns = 1;
        for (const auto& [to, value] : ways_out(code, node, time)) {
          for (const auto& [next, so_far] : partial)
            longer[moved(next, node, to)] += so_far * value;
          sojourns -= value;
        }
        for (const auto& [next, so_far] : partial) longer[next] += so_far * sojourns;
        partial = std::move(longer);
      }
      for (const auto& [next, total] : partial) after[with_peak(next)] += total;
    }
    return after;
  }

  /// By the Taylor series of the generator's exponential, over a span in which the rates hold.
  Probabilities flowed(const Probabilities& before, double time, double span) const {
    std::vector<Code> codes;
    std::map<Code, std::size_t> places;
    const auto place_of = [&](Code code) {
      if (places.emplace(code, codes.size()).second) codes.push_back(code);
      return places[code];
    };
    std::vector<double> total;
    for (const auto& [code, chance] : before) {
      place_of(code);
      total.push_back(chance);
    }
    struct Flow {
      std::size_t from, to;
      double rate;
    };
    std::vector<Flow> flows;
    for (std::size_t from = 0; from < codes.size(); ++from) {
      for (NodeId node = 0; node < network_.node_count(); ++node) {
        for (const auto& [to, rate] : ways_out(codes[from], node, time)) {
          flows.push_back({from, place_of(with_peak(moved(codes[from], node, to))), rate});
        }
      }
    }
    total.resize(codes.size());
    std::vector<double> term = total;
    for (int power = 1; std::ranges::max(term) > 1e-13; ++power) {
      std::vector<double> next(codes.size());
      for (const Flow& flow : flows) {
        const double amount = term[flow.from] * flow.rate * span / power;
        next[flow.to] += amount;
        next[flow.from] -= amount;
      }
      for (std::size_t i = 0; i < codes.size(); ++i) total[i] += next[i];
      term = std::move(next);
    }
    Probabilities after;
    for (std::size_t i = 0; i < codes.size(); ++i) after[codes[i]] = total[i];
    return after;
  }

 private:
  /// The rates of a node's moves, or their chances in a step.
  std::vector<std::pair<State, double>> ways_out(Code code, NodeId node, double time) const {
    const bool discrete = process_.time == Time::discrete;
    std::vector<std::pair<State, double>> ways;
    double untouched = 1;
    for (const InducedTransition& transition : process_.induced) {
      if (transition.from != state_in(code, node)) continue;
      for (NodeId source = 0; source < network_.node_count(); ++source) {
        if (transition.inducer != state_in(code, source)) continue;
        for (ArcId arc = network_.out.offsets[source]; arc < network_.out.offsets[source + 1];
             ++arc) {
          if (network_.out.ends[arc] != node) continue;
          const double weight = (network_.weights.empty() ? 1 : network_.weights[arc]) *
                                conditions_.induced(source, node, time);
          const double each = transition.strength(source, node, arc) *
                              conditions_.contact_factor(source, node, time);
          const double value =
              discrete ? untouched * (1 - std::pow(1 - each, weight)) : each * weight;
          if (value > 0) ways.emplace_back(transition.to, value);
          if (discrete) untouched -= value;
        }
      }
    }
    for (const SpontaneousTransition& transition : process_.spontaneous) {
      const double value = untouched * transition.value[node] * conditions_.exit_factor(node, time);
      if (transition.from == state_in(code, node) && value > 0)
        ways.emplace_back(transition.to, value);
    }
    return ways;
  }

  const Process& process_;
  const Network& network_;
  const Conditions& conditions_;
};

}  // namespace

SolvedLaw solve_master_equation(const Plan& plan, const Conditions& conditions) {
  const MasterEquation equation(plan, conditions);
  const NodeId nodes = plan.network().node_count();
  SolvedLaw law{.nodes = {nodes, std::vector<double>(plan.state_count() + 1)}};
  Code start = 0;
  for (NodeId node = 0; node < nodes; ++node) {
    start = equation.moved(start, node, plan.starts.fixed[node]);
  }
  Probabilities chances = {{start, 1}};
  for (int tick = 0;; ++tick) {
    const double time = tick * plan.every;
    chances = equation.intervened(chances, time);
    auto& means = law.means.emplace_back(plan.state_count());
    for (const auto& [code, chance] : chances) {
      for (NodeId node = 0; node < nodes; ++node) means[state_in(code, node)] += chance;
    }
    if (time >= *plan.until) break;
    chances = plan.process.time == Time::discrete ? equation.stepped(chances, time)
                                                  : equation.flowed(chances, time, plan.every);
  }
  for (const auto& [code, chance] : chances) {
    if (chance < 1e-13) continue;
    std::vector<int> outcome = {std::popcount(ever_in(code)), static_cast<int>(code >> 40)};
    outcome.resize(2 + plan.state_count());
    for (NodeId node = 0; node < nodes; ++node) {
      ++outcome[2 + state_in(code, node)];
      law.nodes[node][state_in(code, node)] += chance;
      law.nodes[node].back() += chance * ((ever_in(code) >> node) & 1);
    }
    law.outcomes[outcome] += chance;
  }
  return law;
}

}  // namespace netspread::test
