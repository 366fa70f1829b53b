// Who meets whom, in the methods that treat neighbours as independent.
#pragma once

#include <vector>

#include "model/process.hpp"
#include "numerics/sorted_rows.hpp"
#include "theory/mean_field/classes.hpp"
#include "theory/mean_field/stages.hpp"

namespace netspread {

/// The chance of at least one of two independent events. Exact however small they are.
inline double either(double a, double b) {
  return a + b * (1 - a);
}

/// The sum of term(arc) over a range, or in discrete time the chance of at least one.
template <Time time, typename Term>
double combined(ArcId arc, ArcId last, Term term) {
  const auto add = [](double a, double b) { return time == Time::discrete ? either(b, a) : a + b; };
  double even = 0, odd = 0;  // two chains, as each step waits for the one before
  for (; arc + 1 < last; arc += 2) {
    even = add(even, term(arc));
    odd = add(odd, term(arc + 1));
  }
  return add(even, arc < last ? add(odd, term(arc)) : odd);
}

/// Each class has a row of sources. On a network those are other classes. In a pool there is only
/// the source 0, a node drawn at random in proportion to its contacts.
class Mixing {
 public:
  /// Quenched mean field, or NIMFA [VanMieghem2009]: each node meets its neighbours. Nodes that are
  /// `alike` share equations if all meet all.
  static Mixing quenched(const Process& process, Classes alike);
  /// Heterogeneous mean field [PastorSatorras2001]: each node keeps its number of contacts, and has
  /// them with the pool.
  static Mixing heterogeneous(const Process& process, Classes alike);
  /// Each node has the mean number of contacts with the pool.
  static Mixing well_mixed(const Process& process, Classes alike);

  const Classes& classes() const { return classes_; }
  std::size_t cost() const { return rows().arc_count() * process_->induced.size(); }

  /// From each class's chance to be in each contact's `inducer` state, as [contact][class], to the
  /// chance or rate at which that contact moves it, if it is in the `from` state.
  void force_of_infection(const Probabilities& sources, Probabilities& force) const;

  /// For a pool and a contact without rivals: the two halves of force_of_infection().
  double pooled(const std::vector<double>& source, std::size_t transition = 0) const;
  double force_from_pool(NodeId row, double pool, std::size_t transition = 0) const;

 private:
  Mixing(const Process& process, Classes classes)
      : process_(&process), classes_(std::move(classes)) {}

  static Mixing with_pool(const Process& process, Classes alike, bool keep_degrees);
  const Adjacency& rows() const {
    return own_rows_.node_count() > 0 ? own_rows_ : process_->network->in();
  }
  double force_alone(NodeId row, std::size_t transition, const double* source) const;
  void competing_forces(NodeId row, const std::vector<std::size_t>& rivals,
                        const Probabilities& sources, Probabilities& force) const;
  void share_out(NodeId row, const std::vector<std::size_t>& rivals, const Probabilities& sources,
                 double reach, Probabilities& force) const;

  const Process* process_;
  Classes classes_;
  Adjacency own_rows_;              // empty if the rows are the network's
  std::vector<double> repeats_;     // of each of our own arcs
  std::vector<SortedRows> sorted_;  // by contact, on a network in continuous time
  Probabilities strengths_;         // [contact][arc]
  Probabilities pool_shares_;       // [contact][class]; empty without a pool
};

}  // namespace netspread
