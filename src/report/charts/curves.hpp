// Curves over time, for `simulate` and `predict`.
#pragma once

#include <optional>

#include "model/model.hpp"
#include "report/charts/series_columns.hpp"
#include "report/output.hpp"

namespace netspread {

class CurveCharts {
 public:
  /// From the table `series`, or else `series_major`. `mean_field` is a table like them, whose
  /// means are laid over the curves.
  CurveCharts(const Output& output, const Model& model, bool major_only = false,
              const Table* mean_field = nullptr);

  /// All states, the infected ones, the totals, and the infected states by group.
  std::vector<Chart> of_disease() const;
  /// The totals, or without any the infected states.
  Chart in_brief() const;
  /// Nothing without statuses.
  std::optional<Chart> of_statuses() const;

 private:
  struct Curve {
    std::string name;
    std::size_t part;
    std::size_t quantity;
    int colour;
    double factor = 1;
    bool in_full = true;  // with its band and its mean field
  };

  Chart of_states(bool infected_only) const;
  Chart of_totals() const;
  Chart of_groups(State state, bool first) const;
  void stress_highest(std::vector<Curve>& curves) const;
  Chart::Trace predicted(const Curve& curve) const;
  Chart chart(std::string name, std::string title, const std::vector<Curve>& curves) const;
  std::string caption(const std::vector<Curve>& curves) const;

  const Json& summary_;
  const Model& model_;
  bool major_only_;
  SeriesColumns series_;
  std::optional<SeriesColumns> mean_field_;
};

}  // namespace netspread
