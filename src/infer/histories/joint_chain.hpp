#pragma once

#include "infer/histories/history_chain.hpp"
#include "infer/likelihood.hpp"

namespace netspread {

/// A chain of histories, and between its steps Metropolis steps on the unknowns given the history.
class JointChain {
 public:
  /// All must outlive it.
  JointChain(const OpenPlan& open, const Evidence& evidence, const Random& stream,
             const Control& control);

  /// At values that it draws. Returns why it found no history, or else nothing.
  std::string start();
  void step();

  HistoryChain& histories() { return *chain_; }
  Tuple values() const { return values_at(open_.unknowns, point_); }

 private:
  bool take(const Tuple& point);
  EventList events() const;
  double log_chance_of_starts() const;
  void walk();

  const OpenPlan& open_;
  const Evidence& evidence_;
  const Control& control_;
  Plan plan_;
  Random random_;
  std::optional<HistoryChain> chain_;
  Tuple point_, strides_;
  double walks_ = 0;
};

}  // namespace netspread
