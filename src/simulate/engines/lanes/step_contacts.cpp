#include "simulate/engines/lanes/step_contacts.hpp"
#include <algorithm>
#include <cmath>
#include <numeric>

namespace netspread::lanes {
namespace {

constexpr double most_listed_contacts = 2e7;

double steps_listed(const TemporalNetwork& times) {
  return times.repeats() ? std::ceil(times.lead()) + times.whole_lap().value_or(0)
                         : std::ceil(times.length());
}

}  // namespace

bool StepContacts::serves(const Plan& plan) {
  const TemporalNetwork& times = *plan.temporal;
  if (times.starts_at_random() || (times.repeats() && !times.whole_lap())) return false;
  const double steps = steps_listed(times);
  if (steps > most_listed_contacts) return false;
  double entries = 0;
  const auto layers = plan.network().layers_or_self();
  for (std::size_t layer = 0; layer < layers.size(); ++layer) {
    for (ArcId arc = 0; times.is_timed(layer) && arc < layers[layer].out.arc_count(); ++arc) {
      times.for_each_contact(times.arc_of(layer, arc), steps, [&](double from, double to) {
        entries += std::ceil(to) - std::floor(from);
      });
    }
  }
  return entries <= most_listed_contacts;
}

StepContacts::StepContacts(const Plan& plan, std::uint32_t layer, std::span<const NodeId> place_of,
                           const Control& control) {
  const TemporalNetwork& times = *plan.temporal;
  const double steps = steps_listed(times);
  lap_ = static_cast<std::uint32_t>(times.whole_lap().value_or(0));
  lead_ = static_cast<std::uint32_t>(steps) - lap_;
  const auto for_each_entry = [&](auto visit) {
    plan.network().layers_or_self()[layer].out.for_each_arc(
        [&](NodeId source, NodeId target, ArcId arc) {
          control.check();
          std::uint32_t step = 0;
          times.for_each_contact(times.arc_of(layer, arc), steps, [&](double from, double to) {
            for (step = std::max(step, static_cast<std::uint32_t>(from)); step < to; ++step)
              visit(step, Contact{place_of[source], place_of[target], arc});
          });
        });
  };
  offsets_.resize(static_cast<std::size_t>(steps) + 1);
  for_each_entry([&](std::uint32_t step, const Contact&) { ++offsets_[step + 1]; });
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
  contacts_.resize(offsets_.back());
  std::vector<std::uint32_t> next = offsets_;
  for_each_entry([&](std::uint32_t step, Contact contact) {
    contact.share = times.share_of_step(times.arc_of(layer, contact.arc), step);
    contacts_[next[step]++] = contact;
  });
  gaps_.resize(offsets_.size() - 1);
  for (std::size_t row = gaps_.size(), gap = 0; row-- > 0;) {
    gap = offsets_[row] < offsets_[row + 1] ? 0 : gap + 1;
    gaps_[row] = static_cast<std::uint32_t>(gap);
  }
}

}  // namespace netspread::lanes
