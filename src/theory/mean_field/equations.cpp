#include "theory/mean_field/equations.hpp"

#include <algorithm>

namespace netspread {
namespace {

class MeanField : public Equations {
 public:
  MeanField(const Process& of, Mixing mixing, const Probabilities& at_start,
            bool track_never_infected)
      : Equations(of, mixing.classes(), at_start, track_never_infected),
        mixing_(std::move(mixing)),
        sources_(of.induced.size(), std::vector<double>(classes.count())) {
    cost = mixing_.cost();
  }

  void advance(const std::vector<double>& now, std::vector<double>& out) override {
    for (std::size_t c = 0; c < sources_.size(); ++c) {
      stages.sum(now.data(), process.induced[c].inducer, sources_[c]);
    }
    mixing_.force_of_infection(sources_, force_);
    stages.advance(now.data(), classes.first, force_, out.data());
  }

 private:
  Mixing mixing_;
  Probabilities sources_;
  Probabilities force_;
};

}  // namespace

Probabilities Equations::node_chances(const std::vector<double>& unknowns) const {
  Probabilities chances(process.state_count());
  std::vector<double> of_class(classes.count());
  for (const State state : states_below(chances.size())) {
    stages.sum(unknowns.data(), state, of_class);
    chances[state].reserve(classes.of_node.size());
    for (const NodeId each : classes.of_node) {
      chances[state].push_back(std::clamp(of_class[each], 0.0, 1.0));
    }
  }
  return chances;
}

std::unique_ptr<Equations> mean_field_equations(const Process& process, Mixing mixing,
                                                const Probabilities& start,
                                                bool track_never_infected) {
  return std::make_unique<MeanField>(process, std::move(mixing), start, track_never_infected);
}

}  // namespace netspread
