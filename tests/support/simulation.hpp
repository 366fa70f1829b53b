// Helpers for tests that simulate.
#pragma once

#include <fmt/format.h>

#include <numeric>

#include "base/packing.hpp"
#include "support/support.hpp"

namespace netspread::test {

/// Simulates on an edge list, from the node `a` unless the options say otherwise.
inline Output simulate_on(const std::string& edges, const Options& options) {
  const Options defaults = {{"network", file_with(edges)}, {"infect", "nodes:a"}, {"runs", "1e5"}};
  return run("simulate", with(defaults, options));
}

/// How many runs had the value 0, 1, ... in a column of the runs table.
inline std::vector<double> frequencies(const Output& output, const std::string& column,
                                       std::size_t value_count) {
  std::vector<double> counts(value_count);
  for (const double value : output.table("runs").numbers(column)) {
    ++counts.at(static_cast<std::size_t>(value));
  }
  return counts;
}

inline double node_value(const Output& output, const std::string& label,
                         const std::string& column = "p_ever_infected") {
  const Table& nodes = output.table("nodes");
  std::size_t row = 0;
  while (row < nodes.rows() && nodes.texts("node")[row] != label) ++row;
  return nodes.numbers(column).at(row);
}

/// Whether a node is infected with this chance, to within sampling error.
inline ::testing::AssertionResult risk_is(const Output& output, const std::string& label,
                                          double chance) {
  return near_chance(node_value(output, label), chance, output.summary["runs"]);
}

/// One statistic of one state over time.
inline Numbers curve(const Output& output, const std::string& state,
                     const std::string& column = "mean", const std::string& group = "all") {
  const Table& series = output.table("series");
  const Numbers all = series.numbers(column);
  const TextList& states = series.texts("state");
  const TextList& groups = series.texts("group");
  Numbers values;
  for (std::size_t row = 0; row < all.size(); ++row) {
    if (states[row] == state && groups[row] == group) values.push_back(all[row]);
  }
  return values;
}

inline double mean_of(const Output& output, const std::string& outcome) {
  return output.summary[outcome]["mean"];
}

inline bool same_tables(const Output& a, const Output& b) {
  const auto same_column = [](const Column& x, const Column& y) {
    return pack(x.values) == pack(y.values);  // so that a blank equals a blank
  };
  const auto same_table = [&](const Table& x, const Table& y) {
    return std::equal(x.columns.begin(), x.columns.end(), y.columns.begin(), y.columns.end(),
                      same_column);
  };
  return std::equal(a.tables.begin(), a.tables.end(), b.tables.begin(), b.tables.end(), same_table);
}

/// Whether two ensembles have the same mean outcome, to within sampling error.
inline ::testing::AssertionResult same_mean(const Json& a, const Json& b) {
  const double gap = std::abs(a["mean"].get<double>() - b["mean"].get<double>());
  const double margin = 4.5 * std::hypot(a["se"].get<double>(), b["se"].get<double>());
  return ::testing::AssertionResult(gap <= margin) << a["mean"] << " against " << b["mean"];
}

}  // namespace netspread::test
