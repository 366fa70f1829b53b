// All that the user said of an outbreak: typed, with every file read, and its numbers still open.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/open_policies.hpp"
#include "model/parameters.hpp"
#include "model/problem.hpp"

namespace netspread {

struct OpenStart {
  OpenSelector who;
  State state = 0;
};

struct OpenProblem {
  const Network* network = nullptr;  // It must outlive whatever is bound.
  Model model;
  Parameters parameters;
  std::uint64_t seed = 0;  // of the values that are drawn once for all runs

  InitialConditions starts;            // placed already, unless some have an open number
  std::vector<OpenStart> open_starts;  // and then all are here

  std::optional<Distribution> delay;
  std::string delay_where;
  std::shared_ptr<const TemporalNetwork> temporal;
  OpenPolicies policies;
  std::vector<Value> dates;  // as they were written; the policies have them as times
};

/// By name. They take the place of the values that were given.
using ParameterValues = std::map<std::string, Value>;

/// An empty name stands for a number that is no parameter. `source` starts messages about them.
ParameterValues parameter_values(std::span<const std::string> names,
                                 std::span<const double> numbers, std::string_view source);

/// Gives everything its numbers, and checks them all. It reads no file and no text.
Problem bind_problem(const OpenProblem& open, const ParameterValues& values, Context& context);
/// For trial values, whose notes are not about the user's model. Thread-safe.
Problem bind_problem(const OpenProblem& open, const ParameterValues& values);

InitialConditions bind_starts(std::span<const OpenStart> starts, const Process& process,
                              Context& context);

/// Refuses a parameter that can't be given another value in the course of a run.
void check_changeable(const std::string& name, const OpenProblem& open);
/// Refuses one that a fit can't vary freely.
void check_unknown(const std::string& name, const OpenProblem& open);

}  // namespace netspread
