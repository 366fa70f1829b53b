#include "infer/histories/subtree_stretcher.hpp"

namespace netspread {

bool SubtreeStretcher::serves(const Plan& plan) {
  const auto is_rigid = [](const Sojourn& each) {
    return each.from == 0 || std::ranges::any_of(each.periods(), &Distribution::is_fixed);
  };
  const auto infects = [](const InducedTransition& each) {
    return each.from == 0 && each.inducer != 0;
  };
  return plan.process.time == Time::continuous && !plan.temporal &&
         std::ranges::none_of(plan.process.sojourns, is_rigid) &&
         std::ranges::all_of(plan.process.induced, infects);
}

void SubtreeStretcher::draw_tree() {
  cases_.resize(evidence_.is_movable.size());
  infected_.clear();
  for (const NodeId node : evidence_.movable) {
    cases_[node] = {};
    if (history_.at(node, 0).leave < HUGE_VAL) infected_.push_back(node);
  }
  std::ranges::sort(infected_, std::greater(),
                    [&](NodeId node) { return std::pair(history_.at(node, 0).leave, node); });
  for (const NodeId node : infected_) {
    const Visit& own = history_.at(node, 0);
    double left = random_.uniform() * (own.by_contact * own.hazard + own.unaided) - own.unaided;
    for (const Link& link : rates_.into(node)) {
      if (left < 0 || !history_.at(link.other, link.inducer).covers(own.leave)) continue;
      cases_[node].cause = &link;
      left -= own.by_contact * link.hazard;
    }
    if (cases_[node].cause == nullptr) continue;
    Case& parent = cases_[cases_[node].cause->other];
    cases_[node].next_sibling = std::exchange(parent.first_child, node);
    parent.size += cases_[node].size;
  }
}

/// The terms that its times enter. Those that it shares with another mover count at the target.
double SubtreeStretcher::log_weight_of(NodeId node) const {
  const double until = evidence_.until;
  const auto exposure = [&](const Link& link, NodeId source, NodeId target) {
    const Visit &active = history_.at(source, link.inducer), &open = history_.at(target, 0);
    return open.enter > 0
               ? 0
               : link.hazard *
                     std::max(std::min({active.leave, open.leave, until}) - active.enter, 0.0);
  };
  double sum = 0;
  for (const Link& link : rates_.into(node)) sum -= exposure(link, link.other, node);
  for (const Link& link : rates_.out_of(node))
    sum -= cases_[link.other].is_moving ? 0 : exposure(link, node, link.other);
  for (const State state : rates_.order) {
    const Visit& visit = history_.at(node, state);
    if (visit.enter == HUGE_VAL) continue;
    const StayLaw& law = rates_.laws.of(node, state);
    const double age = std::min(visit.leave, until) - visit.enter;
    sum += law.log_staying(age);
    for (const Evidence::Row& row : evidence_.of(node)) {
      if (visit.enter <= row.time && row.time < visit.leave && row.chance_in(state) < 1)
        sum += std::log(row.chance_in(state));
    }
    if (!law.period) continue;
    const auto way = std::ranges::find(law.ways, visit.to, &StayLaw::Way::to);
    sum += std::log(visit.leave == HUGE_VAL ? law.outlasts(age)
                                            : law.departure(*way, law.ending_at(age)).unaided);
  }
  return sum;
}

double SubtreeStretcher::log_weight() const {
  double sum = 0;
  for (const NodeId node : moving_) sum += log_weight_of(node);
  return sum;
}

void SubtreeStretcher::try_stretch(NodeId root) {
  const double until = evidence_.until, left = until - history_.at(root, 0).leave;
  const double log_factor = random_.normal() * 1.5 * std::min(rates_.course / until * 2, 1.0) /
                            std::sqrt(cases_[root].size);
  const double factor = std::exp(log_factor), time = until - left * factor;
  const Link* cause = cases_[root].cause;
  if (!(time > 0 && time < until) ||
      (cause != nullptr && !history_.at(cause->other, cause->inducer).covers(time)))
    return;
  moving_.assign(1, root);
  before_.clear();
  for (std::size_t i = 0; i < moving_.size(); ++i) {
    cases_[moving_[i]].is_moving = true;
    for (NodeId child = cases_[moving_[i]].first_child; child != no_node;
         child = cases_[child].next_sibling)
      moving_.push_back(child);
    work += 2 * static_cast<double>(rates_.state_count + rates_.into(moving_[i]).size());
  }
  double gain = -log_weight();
  for (const NodeId node : moving_) {
    for (Visit& visit : history_.of(node)) {
      before_.push_back(visit);
      if (visit.enter > 0 && visit.enter < HUGE_VAL)
        visit.enter = until - (until - visit.enter) * factor;
      if (visit.leave == HUGE_VAL) continue;
      visit.leave = until - (until - visit.leave) * factor;
      gain += log_factor;  // the Jacobian
    }
  }
  const bool accepted = gain + log_weight() > -random_.exponential();
  for (std::size_t i = 0; i < moving_.size(); ++i) {
    cases_[moving_[i]].is_moving = false;
    if (!accepted)
      std::copy_n(&before_[i * rates_.state_count], rates_.state_count,
                  history_.of(moving_[i]).begin());
  }
}

void SubtreeStretcher::run() {
  constexpr double usual_size =
      12;  // Larger subtrees are tried less often, so that depth costs little.
  draw_tree();
  std::erase_if(infected_, [&](NodeId node) { return cases_[node].size < 3; });
  for (std::size_t done = 0; done < 3 * infected_.size(); ++done) {
    const NodeId root = infected_[random_.below(static_cast<std::uint32_t>(infected_.size()))];
    if (random_.bernoulli(usual_size / cases_[root].size)) try_stretch(root);
  }
  if (infected_.empty()) return;
  for (const NodeId node : evidence_.movable) history_.weigh_moves(node, rates_);
}

}  // namespace netspread
