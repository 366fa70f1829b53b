#include "infer/histories/candidate_times.hpp"

namespace netspread {

void CandidateTimes::add_window(double from, double to, double count) {
  to = std::min(to, until_);
  if (from < to) windows_.push_back({from, to, count * density_ / (to - from)});
}

/// Nothing here may depend on the node's own course.
void CandidateTimes::find_windows(NodeId node, bool may_start, const History& history,
                                  const HistoryRates& rates, const Evidence& evidence) {
  double exposed_from = HUGE_VAL, exposed_to = 0, first_hazard = 1;
  for (const Link& link : rates.into(node)) {
    const Visit& source = history.at(link.other, link.inducer);
    if (source.enter < exposed_from) exposed_from = source.enter, first_hazard = link.hazard;
    if (source.enter < HUGE_VAL) exposed_to = std::max(exposed_to, source.leave);
  }
  double first_needed = HUGE_VAL, last_needed = -1;  // by neighbours that have no other source
  for (const Link& link : rates.out_of(node)) {
    const Visit& target = history.at(link.other, link.from);
    if (!target.is_orphan()) continue;
    first_needed = std::min(first_needed, target.leave);
    last_needed = std::max(last_needed, target.leave);
  }
  windows_.clear();
  const double course = rates.course;
  const bool is_long = until_ > 4 * course;
  add_window(0, until_, exposed_from < until_ && is_long ? 1 : 3);
  add_window(exposed_from < first_needed ? exposed_from : 0,
             std::min(exposed_to > 0 ? exposed_to : first_needed, first_needed), 2.5);
  const double soon = exposed_from + 2 / first_hazard;
  if (soon < (exposed_from + std::min({exposed_to, first_needed, until_})) / 2)
    add_window(exposed_from, soon, 2);
  if (is_long) add_window(exposed_from, exposed_to + 3 * course, 3);
  if (is_long) add_window(may_start ? 0 : exposed_from, exposed_to + 12 * course, 1);
  if (is_long && may_start) add_window(0, 3 * course, 3);
  if (last_needed >= 0) add_window(last_needed, last_needed + 3 * course, 1.5);
  double time = 0;
  StateSet before = only(0);
  for (const Evidence::Row& row : evidence.of(node)) {
    if ((before & row.possible) == 0 && row.time - time < until_ / 2) add_window(time, row.time, 2);
    time = row.time;
    before = row.possible;
  }
}

void CandidateTimes::add_free(double time) {
  if (time > 0 && time <= until_)
    points.push_back({in_steps_ ? std::ceil(time) : time, free_entries_, true});
}

void CandidateTimes::scatter_on_contacts(NodeId node, const History& history,
                                         const HistoryRates& rates, Random& random) {
  const auto for_each_timed = [&](auto visit) {
    for (const Link& link : rates.into(node)) {
      const Visit& source = history.at(link.other, link.inducer);
      if (link.timed_arc == Link::always_on || source.enter >= until_) continue;
      visit(link, source.enter,
            rates.times->time_in_contact(link.timed_arc, source.enter,
                                         std::min(source.leave, until_)));
    }
  };
  double total = 0;
  for_each_timed(
      [&](const Link& link, double /*from*/, double length) { total += link.hazard * length; });
  per_hazard_ = total > 0 ? std::clamp(total, 3.0, 10.0) * density_ / total : 0;
  for_each_timed([&](const Link& link, double from, double length) {
    const double gap = 1 / (per_hazard_ * link.hazard);
    for (double exposure = gap * random.exponential(); exposure < length;) {
      add_free(rates.times->time_of_exposure(link.timed_arc, from, exposure));
      exposure += gap * random.exponential();
    }
  });
}

void CandidateTimes::add_fixed_ends(NodeId node, const HistoryRates& rates) {
  for (auto state = rates.order.rbegin(); state != rates.order.rend(); ++state) {
    const StayLaw& law = rates.laws.of(node, *state);
    if (law.longest > until_) continue;
    StateSet next = 0;
    for (const StayLaw::Way& way : law.ways) next |= only(way.to);
    for (std::size_t i = 0, count = points.size(); i < count; ++i) {
      const double end = points[i].time + law.longest;
      if (contains(points[i].entries, *state) && end <= until_)
        points.push_back({end, next, false});
    }
  }
}

void CandidateTimes::draw(NodeId node, bool may_start, double density, const History& history,
                          const HistoryRates& rates, const Evidence& evidence, Random& random) {
  constexpr double most_steps_taken_whole = 48;
  in_steps_ = rates.in_steps;
  until_ = evidence.until;
  density_ = density * rates.density;
  has_all_steps_ = in_steps_ && until_ <= most_steps_taken_whole * density;
  if (has_all_steps_ && std::exchange(holds_all_steps_, true)) return;
  holds_all_steps_ = has_all_steps_;
  points.assign(1, {0, ~StateSet{0}, false});
  while (has_all_steps_ && points.back().time < until_)
    points.push_back({points.back().time + 1, ~StateSet{0}, true});
  if (has_all_steps_) return;
  free_entries_ = 0;
  for (const State state : rates.order) {
    const StayLaw& law = rates.laws.of(node, state);
    for (const StayLaw::Way& way : law.ways) {
      const bool is_sooner = law.passing > 0 && way.by_contact + way.spontaneous > 0;
      if (law.longest == HUGE_VAL || is_sooner) free_entries_ |= only(way.to);
    }
  }
  for (const State state : rates.order) {
    const Visit& own = history.at(node, state);
    if (own.leave < HUGE_VAL && !rates.laws.of(node, state).is_longest(own.leave - own.enter))
      add_free(own.leave);
  }
  find_windows(node, may_start, history, rates, evidence);
  for (const auto& [from, to, rate] : windows_) {
    for (double time = from + random.exponential() / rate; time < to;) {
      add_free(time);
      time = std::max(time + random.exponential() / rate, time * (1 + 1e-15));
    }
  }
  if (rates.times != nullptr) scatter_on_contacts(node, history, rates, random);
  add_fixed_ends(node, rates);
  std::ranges::sort(points, {}, &Point::time);
  auto last = points.begin();
  for (const Point& point : std::span(points).subspan(1)) {
    if (point.time > last->time) *++last = point;
    *last = {point.time, last->entries | point.entries, last->is_free || point.is_free};
  }
  points.erase(last + 1, points.end());
}

double CandidateTimes::weight(const Point& point, double timed_hazard) const {
  if (has_all_steps_ || !point.is_free) return point.is_free ? 1 : 0;
  double density = per_hazard_ * timed_hazard;
  for (const auto& [from, to, rate] : windows_) {
    density +=
        rate * (in_steps_ ? std::max(std::min(to, point.time) - std::max(from, point.time - 1), 0.0)
                : from <= point.time && point.time <= to ? 1
                                                         : 0);
  }
  return 1 / (in_steps_ ? -std::expm1(-density) : density);
}

}  // namespace netspread
