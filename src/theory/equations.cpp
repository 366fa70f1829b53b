#include "theory/equations.hpp"

#include <algorithm>

namespace netspread {
namespace {

class MeanField : public Equations {
 public:
  MeanField(const Process& of, Mixing mixing, const Chances& at_start, bool track_never_infected)
      : Equations(of, mixing.classes(), at_start, track_never_infected),
        mixing_(std::move(mixing)),
        sources_(of.contacts.size(), std::vector<double>(classes.count())) {
    cost = mixing_.cost();
  }

  void advance(const std::vector<double>& now, std::vector<double>& out) override {
    for (std::size_t c = 0; c < sources_.size(); ++c) {
      stages.sum(now.data(), process.contacts[c].by, sources_[c]);
    }
    mixing_.pull(sources_, pulled_);
    stages.advance(now.data(), classes.first, pulled_, out.data());
  }

 private:
  Mixing mixing_;
  Chances sources_;
  Chances pulled_;
};

}  // namespace

Chances Equations::node_chances(const std::vector<double>& unknowns) const {
  Chances chances(process.state_count());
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
                                                const Chances& start, bool track_never_infected) {
  return std::make_unique<MeanField>(process, std::move(mixing), start, track_never_infected);
}

bool is_sis(const Process& process) {
  if (process.contacts.size() != 1 || process.exits.size() != 1 || !process.stays.empty()) {
    return false;
  }
  const Contact& contact = process.contacts[0];
  return contact.from == 0 && contact.by == contact.to && process.exits[0].from == contact.to &&
         process.exits[0].to == 0;
}

}  // namespace netspread
