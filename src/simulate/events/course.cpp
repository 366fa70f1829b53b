#include "simulate/events/course.hpp"

namespace netspread::events {

void Course::start(std::uint32_t run, Random& random, Tally& tally, Outcomes& outcomes) {
  tally_ = &tally;
  now_ = tick_time_ = 0;
  tick_ = 0;
  states.start(random);
  watcher.start(run, states, &outcomes);
}

void Course::record_ticks_before(double time) {
  Series& series = tally_->series;
  series.reach(plan_.tick_from(time));
  while (tick_time_ < time) {
    series.add(tick_, states.counts());
    tick_ = series.next_kept(tick_ + 1);
    tick_time_ = plan_.time_of(tick_);
  }
}

bool Course::could_act(NodeId node, const Timeline* timeline) const {
  const StateRule& rule = rules_.states[states[node]];
  if (rule.stay != nullptr) return true;
  for (const Exit* exit : rule.exits) {
    const auto index = static_cast<std::size_t>(exit - plan_.process.exits.data());
    const bool open = timeline == nullptr || !timeline->is_closed_for_good(index, node);
    if (open && exit->value[node] > 0) return true;
  }
  const Adjacency& out = rules_.out;
  for (const ContactRule* each : rule.contacts) {
    for (ArcId arc = out.offsets[node]; arc < out.offsets[node + 1]; ++arc) {
      if (states[out.ends[arc]] == each->contact->from &&
          plan_.process.along(*each->contact, node, out.ends[arc], arc) > 0 &&
          (timeline == nullptr ||
           !timeline->is_closed_for_good(each->index, node, out.ends[arc])) &&
          (!plan_.schedule || plan_.schedule->has_contact_after(arc, rules_.horizon))) {
        return true;
      }
    }
  }
  return false;
}

void Course::finish(std::uint32_t run, const Timeline* timeline, Outcomes& outcomes) {
  states.note_peak(now_);
  bool cut_short = timeline != nullptr && std::isfinite(timeline->next_move());

  if (plan_.until) {
    for_each_actor([&](NodeId node) { cut_short = cut_short || could_act(node, timeline); });
  }
  const double end = cut_short ? rules_.horizon : now_;
  record_ticks_before(end);
  tally_->series.add_final(plan_.tick_from(end), states.counts());
  states.finish(run, end, *tally_, outcomes);
  watcher.finish(run, outcomes);
}

}  // namespace netspread::events
