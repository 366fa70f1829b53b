// Equations with unknowns on each arc j -> i, so that i is not infected by its own echo from j.
// A step is linear in the arcs.
//
// Message passing [Karrer2010] [Lokhov2014] keeps the law of j's
// stage given that i is still susceptible. It is exact on trees with fixed starts. The pair
// approximation [Sharkey2008] [Mata2013] keeps the chance that i is susceptible while j is
// infected, and takes a node's neighbours to be independent given its state. For SIR the two are
// the same equations [Wilkinson2014].
#include <algorithm>

#include <cmath>
#include "base/error.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/mean_field/equations.hpp"

namespace netspread {
namespace {

/// What both methods share: the force of infection on a node from all its in-arcs, and from all but
/// one.
class ArcEquations : public Equations {
 protected:
  ArcEquations(const Process& of, const Probabilities& at_start)
      : Equations(of, Classes::one_for_each(of.network->node_count()), at_start, true),
        in_(of.network->in()),
        discrete_(of.time == Time::discrete),
        node_unknowns_(start.size()),
        strengths_(of.induced[0].by_in_arc()),
        back_(back_arcs(in_)),
        infectious_(in_.arc_count()),
        on_node_(1, std::vector<double>(in_.node_count())),
        on_target_(in_.arc_count()),
        on_source_(1, on_target_) {
    cost = 4 * std::size_t{in_.arc_count()};
  }

  /// From `infectious_` to the three kinds of force, and on to the nodes' own equations.
  void advance_nodes(const std::vector<double>& now, std::vector<double>& out) {
    const auto add = [&](double a, double b) { return discrete_ ? either(a, b) : a + b; };
    for (NodeId node = 0; node < in_.node_count(); ++node) {
      double before = 0, after = 0;
      for (ArcId arc = in_.offsets[node]; arc < in_.offsets[node + 1]; ++arc) {
        on_target_[arc] = before;
        before = add(strengths_[arc] * infectious_[arc], before);
      }
      for (ArcId arc = in_.offsets[node + 1]; arc-- > in_.offsets[node];) {
        on_target_[arc] = add(on_target_[arc], after);
        after = add(strengths_[arc] * infectious_[arc], after);
      }
      on_node_[0][node] = before;
    }
    for (ArcId arc = 0; arc < in_.arc_count(); ++arc) {
      on_source_[0][arc] =
          back_[arc] == no_arc ? on_node_[0][in_.ends[arc]] : on_target_[back_[arc]];
    }
    stages.advance(now.data(), classes.first, on_node_, out.data());
  }

  const Adjacency& in_;
  const bool discrete_;
  const std::size_t node_unknowns_;
  const std::vector<double> strengths_;
  std::vector<ArcId> back_;         // the arc the other way
  std::vector<double> infectious_;  // the chance that the source is, if the target is susceptible
  Probabilities on_node_;
  std::vector<double> on_target_;  // from others than the source
  Probabilities on_source_;        // from others than the target
};

class MessagePassing : public ArcEquations {
 public:
  MessagePassing(const Process& of, const Probabilities& at_start) : ArcEquations(of, at_start) {
    stages.append_start(at_start, in_.ends, start);
  }

  void advance(const std::vector<double>& now, std::vector<double>& out) override {
    const double* messages = now.data() + node_unknowns_;
    stages.sum(messages, process.induced[0].inducer, infectious_);
    advance_nodes(now, out);
    if (discrete_) {
      given_silence_.resize(now.size() - node_unknowns_);
      condition_step(messages);
      messages = given_silence_.data();
    }
    stages.advance(messages, in_.ends, on_source_, out.data() + node_unknowns_);
    if (!discrete_) condition_rates(messages, out.data() + node_unknowns_);
  }

 private:
  bool transmits(std::size_t stage) const {
    return stages.list[stage].state == process.induced[0].inducer;
  }

  /// Bayes' rule: a source that fails to transmit is less likely to be infectious.
  void condition_step(const double* messages) {
    const std::size_t arcs = in_.arc_count();
    for (std::size_t arc = 0; arc < arcs; ++arc) {
      double silent = 0;
      for (std::size_t stage = 0; stage < stages.size(); ++stage) {
        const std::size_t at = stage * arcs + arc;
        given_silence_[at] = messages[at] * (transmits(stage) ? 1 - strengths_[arc] : 1);
        silent += given_silence_[at];
      }
      const double scale = silent > 0 ? 1 / silent : 0;
      for (std::size_t stage = 0; stage < stages.size(); ++stage) {
        given_silence_[stage * arcs + arc] *= scale;
      }
    }
  }

  /// The same as a rate, in a form that keeps the sum of each message from drifting.
  void condition_rates(const double* messages, double* out) const {
    const std::size_t arcs = in_.arc_count();
    for (std::size_t arc = 0; arc < arcs; ++arc) {
      double harmless = 0;
      for (std::size_t stage = 0; stage < stages.size(); ++stage) {
        harmless += transmits(stage) ? 0 : messages[stage * arcs + arc];
      }
      for (std::size_t stage = 0; stage < stages.size(); ++stage) {
        const std::size_t at = stage * arcs + arc;
        out[at] +=
            strengths_[arc] * messages[at] * (transmits(stage) ? -harmless : infectious_[arc]);
      }
    }
  }

  std::vector<double> given_silence_;
};

class SisPairs : public ArcEquations {
 public:
  SisPairs(const Process& of, const Probabilities& at_start)
      : ArcEquations(of, at_start), s_(at_start[0]), i_(at_start[of.induced[0].inducer]) {
    for (NodeId node = 0; node < in_.node_count(); ++node) {
      takes_part_.push_back(std::round(s_[node] + i_[node]));
      for (const NodeId source : in_[node]) start.push_back(s_[node] * i_[source]);
    }
  }

  void advance(const std::vector<double>& now, std::vector<double>& out) override {
    const double* pairs = now.data() + node_unknowns_;
    stages.sum(now.data(), 0, s_);
    stages.sum(now.data(), process.induced[0].inducer, i_);
    if (discrete_) pairs = reconciled(pairs);
    for (NodeId node = 0; node < in_.node_count(); ++node) {
      const double scale = s_[node] > 1e-200 ? 1 / s_[node] : 0;
      for (ArcId arc = in_.offsets[node]; arc < in_.offsets[node + 1]; ++arc) {
        infectious_[arc] = std::clamp(pairs[arc] * scale, 0.0, 1.0);
      }
    }
    advance_nodes(now, out);
    for (NodeId node = 0; node < in_.node_count(); ++node) {
      for (ArcId arc = in_.offsets[node]; arc < in_.offsets[node + 1]; ++arc) {
        out[node_unknowns_ + arc] = advance_pair(node, arc, pairs[arc]);
      }
    }
  }

 private:
  /// Both arcs of an edge imply a chance that both ends are infected. A step can amplify a rounding
  /// error between the two, so the arc from the less infected end, which has more digits, decides.
  const double* reconciled(const double* pairs) {
    agreed_.assign(pairs, pairs + in_.arc_count());
    for (NodeId node = 0; node < in_.node_count(); ++node) {
      for (ArcId arc = in_.offsets[node]; arc < in_.offsets[node + 1]; ++arc) {
        const NodeId source = in_.ends[arc];
        if (back_[arc] == no_arc || std::pair(i_[source], source) < std::pair(i_[node], node))
          continue;
        const double both = i_[node] * takes_part_[source] - pairs[back_[arc]];
        agreed_[arc] = i_[source] * takes_part_[node] - both;
      }
    }
    return agreed_.data();
  }

  /// In the names of pairs, the target's state comes first.
  double advance_pair(NodeId target, ArcId arc, double si) const {
    const NodeId source = in_.ends[arc];
    const double ss = s_[target] * takes_part_[source] - si;
    const double ii = i_[source] * takes_part_[target] - si;
    const double target_heals = process.spontaneous[0].value[target];
    const double source_heals = process.spontaneous[0].value[source];
    const double on_source = on_source_[0][arc];
    if (!discrete_) {
      return ss * on_source + ii * target_heals -
             si * (on_target_[arc] + strengths_[arc] + source_heals);
    }
    const double is = s_[source] * takes_part_[target] - ss;
    const double back = back_[arc] == no_arc ? 0 : strengths_[back_[arc]];
    return (1 - on_target_[arc]) *
               (ss * on_source + si * (1 - strengths_[arc]) * (1 - source_heals)) +
           target_heals * (is * either(back, on_source) + ii * (1 - source_heals));
  }

  std::vector<double> s_;
  std::vector<double> i_;
  std::vector<double> takes_part_;  // 0 if immune, else 1
  std::vector<double> agreed_;
};

bool knows_who_is_immune(const Process& sis, const Probabilities& start) {
  return std::ranges::equal(start[0], start[sis.induced[0].inducer], [](double s, double i) {
    return std::abs(s + i - std::round(s + i)) <= 1e-9;
  });
}

bool infects_once(const Process& process) {
  return process.induced.size() == 1 && process.induced[0].from == 0 &&
         process.induced[0].inducer != 0 && !process.can_enter(0);
}

}  // namespace

std::unique_ptr<Equations> message_passing_equations(const Process& process,
                                                     const Probabilities& start) {
  if (!infects_once(process)) {
    refuse(
        "--method message-passing can't serve the model {}: it needs one kind of contact and no "
        "way back to {}, as in si, sir and seir; use --method individual",
        process.model.name, process.model.states[0]);
  }
  return std::make_unique<MessagePassing>(process, start);
}

bool has_pair_equations(const Process& process, const Probabilities& start) {
  return infects_once(process) || (process.is_sis() && knows_who_is_immune(process, start));
}

std::unique_ptr<Equations> pair_equations(const Process& process, const Probabilities& start) {
  if (infects_once(process)) return std::make_unique<MessagePassing>(process, start);
  if (!process.is_sis()) {
    refuse(
        "--method pair can't serve the model {}{}: it serves sis with --gamma, si, sir and seir; "
        "use --method individual",
        process.model.name, process.sojourns.empty() ? "" : " with a period");
  }
  if (!knows_who_is_immune(process, start)) {
    refuse(
        "--method pair needs to know who is immune in SIS; name or rank them, or use --method "
        "individual");
  }
  return std::make_unique<SisPairs>(process, start);
}

}  // namespace netspread
