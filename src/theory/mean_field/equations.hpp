// The systems of equations behind each method of prediction.
#pragma once

#include <memory>
#include <vector>

#include "theory/mean_field/classes.hpp"
#include "theory/mean_field/mixing.hpp"
#include "theory/mean_field/stages.hpp"

namespace netspread {

/// The unknowns begin with a block of Stages for the classes. A method may add its own after that.
class Equations {
 public:
  Equations(const Process& of, Classes partition, const Probabilities& at_start,
            bool track_never_infected)
      : process(of), stages(of, at_start, track_never_infected), classes(std::move(partition)) {
    stages.append_start(at_start, classes.first, start);
  }
  virtual ~Equations() = default;

  /// The next step in discrete time, and the derivative in continuous time.
  virtual void advance(const std::vector<double>& now, std::vector<double>& out) = 0;

  /// As [state][node].
  Probabilities node_chances(const std::vector<double>& unknowns) const;

  const Process& process;
  const Stages stages;
  const Classes classes;
  std::vector<double> start;
  std::size_t cost = 0;  // of advance(), in arcs, beyond its work on each unknown
};

/// Neighbours are independent. `start` is by node, and equal within each class of the mixing.
std::unique_ptr<Equations> mean_field_equations(const Process& process, Mixing mixing,
                                                const Probabilities& start,
                                                bool track_never_infected = true);

bool has_pair_equations(const Process& process, const Probabilities& start);

/// These refuse a model that they can't serve.
std::unique_ptr<Equations> message_passing_equations(const Process& process,
                                                     const Probabilities& start);
std::unique_ptr<Equations> pair_equations(const Process& process, const Probabilities& start);

}  // namespace netspread
