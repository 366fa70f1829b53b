// What was seen of an outbreak. `line` is that of the row in its file.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "model/distribution.hpp"
#include "model/model.hpp"
#include "numerics/adjacency.hpp"

namespace netspread {

struct CaseCurve {
  struct Row {
    double time;
    double count;        // NaN if it is missing
    std::uint64_t line;  // 0 for a blank row that marks where the first count begins
  };

  std::string file;
  std::vector<Row> rows;        // in order of time
  std::size_t quantity = 0;     // of a Census
  std::string name;             // of that
  bool counts_present = false;  // or else the entries since the row before
  std::optional<Distribution> delay;
  double reported = 1;
  double dispersion = HUGE_VAL;
  // Their places among the unknowns, if they are unknown.
  std::optional<std::size_t> unknown_reported, unknown_dispersion;
};

struct EventList {
  struct Event {
    NodeId node;
    double time;
    State to;
    std::uint64_t line;
  };

  std::string file;
  std::vector<Event> events;  // by node, and then by time
};

/// A result that has one chance if the node is in one of some states, and another if not.
struct Observation {
  NodeId node;
  double time;  // infinite for the end of the outbreak
  StateSet states;
  double if_in = 1, if_not = 0;
  std::uint64_t line = 0;
  bool is_test = false, is_positive = false;

  bool shows_case() const { return is_test ? is_positive : !contains(states, 0); }
  double chance_in(State state) const { return contains(states, state) ? if_in : if_not; }
  StateSet allowed() const { return (if_in > 0 ? states : 0) | (if_not > 0 ? ~states : 0); }
};

struct Observations {
  std::string file;
  std::vector<Observation> rows;  // by node, and then by time
  StateSet tested = 0;            // what a test is for
  bool names_tested = false;      // or else that is the default
  double sensitivity = 1, specificity = 1;
};

}  // namespace netspread
