// Whether outbreaks were over when the runs stopped, which decides what their sizes mean.
#pragma once

#include <span>

#include "base/table.hpp"
#include "simulate/plan.hpp"
#include "simulate/statistics/statistics.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

struct Persistence {
  enum class Kind {
    ended,    // in every run
    endemic,  // it goes on at a steady level
    cut_off,  // it goes on in some runs, and has not settled
    fed,      // nodes fall ill without a neighbour, so it has no end of its own
  };

  Kind kind = Kind::ended;
  double probability = 0;  // that it can still spread when the run stops
  Interval interval{};
  Statistics infected;  // at the end of those runs
};

/// `counts` has one for each state.
template <typename Count>
double nodes_in(StateSet states, std::span<const Count> counts) {
  double total = 0;
  for (const State state : states_below(counts.size()))
    total += contains(states, state) ? counts[state] : 0;
  return total;
}

/// The longest mean sojourn in a state that is on the way round from infection to infection.
double slowest_sojourn(const Process& process);

/// `series` is the table of the curves.
Persistence find_persistence(const Plan& plan, const Outcomes& outcomes, const Table& series);

/// Notes runs that the user may not expect to have stopped where they did.
void note_ends(const Plan& plan, const Outcomes& outcomes, const Persistence& persistence,
               Warnings& warnings);

}  // namespace netspread
