#include "infer/histories/joint_chain.hpp"

#include "base/text.hpp"
#include "infer/event_likelihood.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

JointChain::JointChain(const OpenPlan& open, const Evidence& evidence, const Random& stream,
                       const Control& control)
    : open_(open),
      evidence_(evidence),
      control_(control),
      plan_(open.plan),
      random_(stream),
      strides_(open.unknowns.size(), 0.5) {
  plan_.until = evidence.until;
}

bool JointChain::take(const Tuple& point) {
  try {
    if (!point.empty()) plan_.set_problem(open_.at(values_at(open_.unknowns, point)));
    return true;
  } catch (const InputError&) {
    return false;
  }
}

std::string JointChain::start() {
  std::string why = "no values that were drawn from the priors suit the model; narrow them";
  for (int draws = 0, tries = 0; draws < 1000 && tries < (open_.unknowns.empty() ? 1 : 4);
       ++draws) {
    point_ = draw_trial_coordinates(open_.unknowns, random_);
    if (!take(point_)) continue;
    ++tries;
    try {
      const NodeId orphan =
          chain_.emplace(plan_, evidence_, Random(random_.next(), "histories"), control_).start();
      if (orphan == no_node) return "";
      const Evidence::Row* row = evidence_.requirement(orphan);
      why = fmt::format(
          "{}{}: no history was found in which a contact reaches node {} in time. Check its rows "
          "and "
          "its neighbours'; or allow for more starts with --infect, or for infection from outside",
          evidence_.file, row != nullptr ? fmt::format(", line {}", row->line) : "",
          quote(plan_.network().labels[orphan]));
    } catch (const InputError& error) {
      why = error.what();
    }
  }
  return why;
}

EventList JointChain::events() const {
  const History& history = chain_->history();
  EventList list;
  for (const NodeId node : evidence_.movable) {
    State state = history.first_state(node);
    for (list.events.push_back({node, 0, state, 0}); history.at(node, state).leave < HUGE_VAL;
         state = history.at(node, state).to)
      list.events.push_back({node, history.at(node, state).leave, history.at(node, state).to, 0});
  }
  return list;
}

double JointChain::log_chance_of_starts() const {
  const auto by_chance = [](const InitialConditions::Draw& draw) {
    return draw.selector.chances.has_value();
  };
  if (std::ranges::none_of(plan_.starts.draws, by_chance)) return 0;
  const History& history = chain_->history();
  const std::vector<double> chances = independent_start_chances(plan_);
  double sum = 0;
  for (NodeId node = 0; node < history.draw_of.size(); ++node) {
    if (history.draw_of[node] == History::uncounted)
      sum += std::log(chances[node * plan_.state_count() + history.first_state(node)]);
  }
  return sum;
}

void JointChain::walk() {
  const EventTerms terms(plan_, *open_.arc_classes, events());
  const auto height_at = [&](const Tuple& point) {
    return log_prior(open_.unknowns, point) + terms.log_likelihood(plan_.process) +
           log_chance_of_starts();
  };
  double height = height_at(point_);
  const Tuple before = point_;
  bool is_current = true;
  for (std::size_t i = 0; i < point_.size(); ++i) {
    Tuple point = point_;
    point[i] += strides_[i] * random_.normal();
    // Further out, a value would round to the end of its range.
    const bool is_inside = open_.unknowns[i].law || std::abs(point[i]) < 30;
    const double found = is_inside && take(point) ? height_at(point) : -HUGE_VAL;
    is_current = found > height - random_.exponential();
    if (is_current) point_ = std::move(point), height = found;
    strides_[i] *= std::exp((is_current ? 0.56 : -0.44) / std::sqrt(1 + walks_ / 10));
  }
  ++walks_;
  if (!is_current) take(point_);
  if (point_ != before) chain_->rebind();
}

void JointChain::step() {
  chain_->step();
  if (!point_.empty()) walk();
}

}  // namespace netspread
