// The likelihood of a case curve, estimated without bias by a bootstrap particle filter
// [Gordon1993] whose particles are runs of the `lanes` or `events` engine.
#pragma once

#include "infer/data.hpp"
#include "infer/likelihood.hpp"
#include "simulate/paused_runs.hpp"
#include "simulate/simulator.hpp"

namespace netspread {

inline constexpr std::size_t max_curve_rows = 10'000;

class ParticleFilter final : public Likelihood {
 public:
  /// All must outlive it. Refuses a plan whose runs can't be particles.
  ParticleFilter(const OpenPlan& open, const CaseCurve& curve, const Control& control);

  double at(const Tuple& values, Random& random, double needed) override;
  std::string obstacle() const override;
  std::uint32_t particles() const override { return count_; }
  void set_particles(std::uint32_t count) override;

  /// What the model makes of a row, at some values.
  struct RowReading {
    // What might have been reported instead, given all rows; and given only those before.
    std::vector<double> given_all, ahead;
    double at_most = 0, at_least = 0;  // chances of such a count, given the rows before
    double surprise = 0;               // the log-likelihood likewise, below its highest
  };
  using Reading = std::vector<RowReading>;

  /// Empty if no particle gets through.
  Reading read(const Tuple& values, std::size_t draws, Random& random);

 private:
  /// A time at which the particles are looked at: a row's, or one between for the sake of a delay.
  struct Stop {
    double time;
    std::size_t row;  // the next, or this one
    bool is_row;
    std::vector<double> shares;  // of the entries since the last stop, in each row from that on
  };
  struct Trace;

  std::vector<double> stop_times() const;
  void list_stops();
  PausedRuns prepare(const Tuple& values);
  double follow(PausedRuns& runs, Random& random, double needed, Trace* trace);
  void collect(const PausedRuns& runs, const Stop& stop);
  double weigh(std::size_t row);
  void resample(PausedRuns& runs, Random& random);
  double log_chance(double count, double mean) const;
  double draw_count(double number, Random& random) const;
  void predict_row(const Trace& trace, std::size_t row, RowReading& reading, std::size_t draws,
                   Random& random) const;

  const OpenPlan& open_;
  const CaseCurve& curve_;
  const Control& control_;
  const EngineInfo* engine_;
  Simulator simulator_;
  std::uint32_t count_ = 0, width_ = 0;  // in all, and in one filter
  std::vector<Stop> stops_;
  std::size_t pending_rows_ = 1;
  std::vector<double> ceilings_;  // no rows from this one on have a higher log-likelihood
  double reported_ = 1, dispersion_ = HUGE_VAL;
  std::size_t furthest_ = 0;  // row
  // For each particle:
  std::vector<double> weights_;
  std::vector<double> pending_;  // [particle][row, in a ring]: the true number so far
  std::vector<std::uint64_t> entered_;
  std::vector<std::uint32_t> ancestors_;
};

}  // namespace netspread
