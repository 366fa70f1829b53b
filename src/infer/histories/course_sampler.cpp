#include "infer/histories/course_sampler.hpp"

namespace netspread {
namespace {

// In discrete time, the step of a move counts among those in which its contacts failed. So they
// weigh exp(hazard) - 1, and beyond this hazard both parts are cut alike, lest they overflow.
constexpr double highest_step_hazard = 200;

/// Neighbouring gaps often have the same weight.
template <typename Function>
class LastResult {
 public:
  LastResult(Function function, double at_zero) : function_(function), result_(at_zero) {}

  double operator()(double argument) {
    if (argument != argument_) result_ = function_(argument);
    argument_ = argument;
    return result_;
  }

 private:
  Function function_;
  double argument_ = 0, result_;
};

}  // namespace

/// Being in a state costs the chance that a link fails for as long as its other end is there.
void CourseSampler::add_exposure(State state, const Link& link, const Visit& other) {
  if (is_eager) return;
  if (link.timed_arc != Link::always_on) {
    for (std::size_t gap = times_.locate(other.enter); gap < count_ && time_of(gap) < other.leave;
         ++gap) {
      const double from = std::max(time_of(gap), other.enter),
                   to = std::min(time_of(gap + 1), other.leave);
      if (from < to)
        cell(gap, state).stay -=
            link.hazard * rates_.times->time_in_contact(link.timed_arc, from, to);
      work += 8;
    }
    return;
  }
  for (const auto& [time, slope] :
       {std::pair(other.enter, link.hazard), {other.leave, -link.hazard}}) {
    if (time >= evidence_.until) return;
    const std::size_t gap = time == 0 ? 0 : times_.locate(time);
    cell(gap, state).stay -= slope * (time_of(gap + 1) - time);
    cell(gap + 1, state).slope += slope;
  }
}

void CourseSampler::add_sources() {
  for (const Link& link : rates_.into(node_)) {
    const Visit& source = history_.at(link.other, link.inducer);
    if (source.enter >= evidence_.until) continue;
    add_exposure(link.from, link, source);
    const std::size_t first = times_.locate(source.enter) + 1,
                      end = times_.locate(source.leave) + 1;
    if (link.timed_arc == Link::always_on) {
      cell(first, link.from).hazard += link.hazard, ++cell(first, link.from).sources;
      cell(end, link.from).hazard -= link.hazard, --cell(end, link.from).sources;
      continue;
    }
    for (std::size_t point = first; point < end; ++point)
      cell(point, link.from).timed_hazard += rates_.hazard_at(link, time_of(point));
  }
}

/// How much likelier a neighbour's move is with this hazard added.
double CourseSampler::log_gain(const Visit& target, double hazard) const {
  const auto weight = [&](double all) {
    return move_weight(target.by_contact, target.unaided, rates_.in_steps ? std::expm1(all) : all);
  };
  if (!rates_.in_steps || target.hazard + hazard < highest_step_hazard)
    return std::log(weight(target.hazard + hazard) / weight(target.hazard));
  return target.hazard > 40
             ? hazard
             : target.hazard + hazard + std::log(target.by_contact / weight(target.hazard));
}

void CourseSampler::add_targets() {
  const std::span<const Link> links = rates_.out_of(node_);
  double hazard = 0;  // of a pair's links in all layers
  for (const Link& link : links) {
    const Visit& target = history_.at(link.other, link.from);
    if (target.enter < evidence_.until) add_exposure(link.inducer, link, target);
    if (target.leave == HUGE_VAL || target.by_contact == 0) continue;
    hazard += rates_.hazard_at(link, target.leave);
    const Link* next = &link + 1;
    if (&link != &links.back() && next->other == link.other && next->from == link.from &&
        next->inducer == link.inducer)
      continue;
    const std::size_t point = times_.locate(target.leave);
    if (hazard > 0)
      cell(time_of(point) == target.leave ? point - 1 : point, link.inducer).stay +=
          log_gain(target, hazard);
    hazard = 0;
  }
}

void CourseSampler::add_observations() {
  for (const Evidence::Row& row : evidence_.of(node_)) {
    const std::size_t gap = times_.locate(row.time);
    for (const State state : rates_.order) {
      const double chance = contains(row.possible, state) ? row.chance_in(state) : 0;
      if (chance < 1) cell(gap, state).stay += chance > 0 ? std::log(chance) : -HUGE_VAL;
      // These follow anyway, but a state that can't be had must not set the scale of a gap.
      for (std::size_t later = gap + 1; !contains(row.later, state) && later < count_; ++later)
        cell(later, state).stay = -HUGE_VAL;
    }
  }
}

/// Sums the differences, and leaves in `hazard` the weight of the contacts.
void CourseSampler::close_gaps(State state) {
  const StayLaw& law = rates_.laws.of(node_, state);
  const bool in_steps = rates_.in_steps,
             pays_for_time = law.leaving > 0 && (!is_eager || law.passing == 0);
  double slope = is_eager && contains(rates_.infectious, state) ? -60 / evidence_.until : 0,
         hazard = 0;
  std::int32_t sources = 0;
  LastResult step_weight([](double all) { return std::expm1(all); }, 0);
  for (std::size_t point = 0; point < count_; ++point) {
    Cell& own = cell(point, state);
    const double length = edges_[point + 1] - edges_[point];
    slope += own.slope, hazard += own.hazard, sources += own.sources;
    own.stay -= slope * length;
    if (pays_for_time)
      own.stay += law.log_staying(in_steps && point + 1 < count_ ? length - 1 : length);
    own.hazard = (sources > 0 ? std::max(hazard, 1e-300) : 0) + own.timed_hazard;
    weights_[point] += own.timed_hazard;
    if (!in_steps || own.hazard == 0) continue;
    if (own.hazard > highest_step_hazard && !is_eager)
      cell(point - 1, state).stay += own.hazard - highest_step_hazard;
    own.hazard = is_eager ? 1 : step_weight(std::min(own.hazard, highest_step_hazard));
  }
}

/// Every course is in one state in each gap, so a common factor does no harm.
void CourseSampler::leave_logarithms() {
  tops_.assign(count_, -1e300);
  for (const State state : rates_.order) {
    for (std::size_t point = 0; point < count_; ++point)
      tops_[point] = std::max(tops_[point], cell(point, state).stay);
  }
  for (const State state : rates_.order) {
    LastResult exponential(
        [](double power) { return power < -700 ? 0
                                  : power == 0 ? 1
                                               : std::exp(power); }, 1);
    for (std::size_t point = 0; point < count_; ++point)
      cell(point, state).stay = exponential(cell(point, state).stay - tops_[point]);
  }
}

/// Calls take(weight, point, state) for each way in which a stay can end, until that returns true.
/// A stay that never ends has the point `count_`.
template <typename Take>
void CourseSampler::for_each_departure(std::size_t entry, State state, Take take) const {
  const StayLaw& law = rates_.laws.of(node_, state);
  double staying = cell(entry, state).stay;
  for (std::size_t point = entry + 1; point < count_ && staying > 0; ++point) {
    const double age = time_of(point) - time_of(entry);
    const bool is_longest = law.is_longest(age);
    if (age > law.longest && !is_longest) return;
    const double weight = staying * (is_longest ? 1 : weights_[point]);
    const StayLaw::Ending ending =
        weight > 0 && law.period ? law.ending_at(age) : StayLaw::Ending();
    for (const StayLaw::Way& way : law.ways) {
      const auto [by_contact, unaided] = law.departure(way, ending);
      const double move =
          move_weight(by_contact * way.by_contact, unaided, cell(point, state).hazard);
      if (take(weight * move * cell(point, way.to).future, point, way.to)) return;
    }
    staying *= law.passing * cell(point, state).stay;
  }
  if (staying > 0) take(staying * law.outlasts(evidence_.until - time_of(entry)), count_, state);
}

void CourseSampler::look_back(State state) {
  const StayLaw& law = rates_.laws.of(node_, state);
  Cell* own = &cell(0, state);
  for (std::size_t point = 0; law.has_memory() && point < count_; ++point) {
    if (!contains(times_.points[point].entries, state)) continue;
    for_each_departure(point, state, [&](double weight, std::size_t /*point*/, State /*to*/) {
      own[point].future += weight;
      ++work;
      return false;
    });
  }
  if (law.has_memory()) return;
  for (const StayLaw::Way way : law.ways) {  // At first, `future` has the moves at each point.
    const Cell* next = &cell(0, way.to);
    for (std::size_t point = 1; point < count_; ++point)
      own[point].future += weights_[point] *
                           move_weight(way.by_contact, way.spontaneous, own[point].hazard) *
                           next[point].future;
  }
  double later = 1;
  for (std::size_t point = count_; point-- > 0;) {
    const double moves = std::exchange(own[point].future, own[point].stay * later);
    later = law.passing * own[point].future + moves;
  }
}

[[gnu::flatten]] void CourseSampler::weigh(NodeId node, bool may_start) {
  node_ = node;
  times_.draw(node, may_start, is_eager ? 8 : 1, history_, rates_, evidence_, random_);
  count_ = times_.points.size();
  cells_.assign((count_ + 1) * rates_.state_count, {});
  edges_.assign(count_ + 1, evidence_.until);
  std::ranges::transform(times_.points, edges_.begin(), &CandidateTimes::Point::time);
  add_sources();
  add_targets();
  add_observations();
  weights_.assign(count_, 0);
  for (const State state : rates_.order) close_gaps(state);
  for (std::size_t point = 0; point < count_; ++point)
    weights_[point] = times_.weight(times_.points[point], weights_[point]);
  leave_logarithms();
  for (const State state : rates_.order) look_back(state);
  work += static_cast<double>(2 * cells_.size() + rates_.into(node).size() +
                              2 * rates_.out_of(node).size());
}

double CourseSampler::weight_by_chance() const {
  double sum = 0;
  for (const State state : rates_.order) {
    if (const double chance = rates_.start_chances(node_)[state]; chance > 0)
      sum += chance * weight_from(state);
  }
  return sum;
}

[[gnu::flatten]] void CourseSampler::draw_from(State start) {
  const std::span<Visit> course = history_.of(node_);
  std::ranges::fill(course, Visit());
  State state = start;
  for (std::size_t entry = 0; entry < count_;) {
    double left = random_.uniform() * cell(entry, state).future;
    std::size_t end = count_;
    State next = state;
    // Most stays without memory never end, so that comes first.
    const StayLaw& law = rates_.laws.of(node_, state);
    double lasting = law.has_memory() ? 0 : cell(entry, state).stay;
    for (std::size_t point = entry + 1; point < count_; ++point)
      lasting *= law.passing * cell(point, state).stay;
    left -= lasting;
    const auto take = [&](double weight, std::size_t point, State to) {
      if (!(weight > 0)) return false;
      end = point, next = to, left -= weight;
      return left < 0;
    };
    if (left >= 0) for_each_departure(entry, state, take);
    course[state] = {
        .enter = time_of(entry), .leave = end < count_ ? time_of(end) : HUGE_VAL, .to = next};
    entry = end, state = next;
  }
}

void CourseSampler::draw_by_chance() {
  double left = random_.uniform() * weight_by_chance();
  State start = 0;
  for (const State state : rates_.order) {
    const double weight = rates_.start_chances(node_)[state] * weight_from(state);
    if (!(weight > 0) || left < 0) continue;
    start = state;
    left -= weight;
  }
  draw_from(start);
}

bool CourseSampler::redraw(NodeId node, std::optional<State> start) {
  history_.detach(node, rates_);
  weigh(node, start || rates_.start_chances(node)[0] < 1);
  const double total = start ? weight_from(*start) : weight_by_chance();
  const bool found = total > 0 && total < HUGE_VAL;
  if (found) start ? draw_from(*start) : draw_by_chance();
  history_.attach(node, rates_);
  return found;
}

}  // namespace netspread
