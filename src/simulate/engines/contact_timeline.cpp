#include "simulate/engines/contact_timeline.hpp"

#include <algorithm>
#include <tuple>

namespace netspread {

ContactTimeline::ContactTimeline(const Plan& plan, std::uint32_t layer, const Control& control)
    : lead_(plan.temporal->lead()), lap_(plan.temporal->lap()) {
  const TemporalNetwork& times = *plan.temporal;
  const Adjacency& out = plan.network().layers_or_self()[layer].out;
  std::vector<std::tuple<double, double, ArcId>> contacts;
  for (NodeId node = 0; node < out.node_count(); ++node) {
    control.check();
    contacts.clear();
    for (ArcId arc = out.offsets[node]; arc < out.offsets[node + 1]; ++arc) {
      times.for_each_contact(times.arc_of(layer, arc), lap_ > 0 ? lead_ + lap_ : HUGE_VAL,
                             [&](double from, double to) {
                               if (to > from) contacts.emplace_back(from, to, arc);
                             });
    }
    std::ranges::sort(contacts);
    Source source{pieces_.size(), static_cast<std::uint32_t>(contacts.size())};
    double latest = 0;
    for (const auto& [from, to, arc] : contacts) {
      pieces_.push_back({from, std::exchange(source.total, source.total + (to - from)), arc, 0});
      latest_ends_.push_back(latest = std::max(latest, to));
    }
    pieces_.push_back({HUGE_VAL, source.total, 0, 0});
    latest_ends_.push_back(HUGE_VAL);
    source.per_length = contacts.empty() ? 0 : source.count / source.total;
    Piece* own = &pieces_[source.first];
    for (std::uint32_t k = 0, guide = 0; k <= source.count; own[k++].guide = guide) {
      while (guide + 1 < source.count && own[guide + 1].before * source.per_length < k) ++guide;
    }
    sources_.push_back(source);
  }
}

std::vector<std::optional<ContactTimeline>> contact_timelines(const Plan& plan,
                                                              const Control& control) {
  std::vector<std::optional<ContactTimeline>> all(plan.network().layers_or_self().size());
  for (std::uint32_t layer = 0; plan.temporal && layer < all.size(); ++layer) {
    if (plan.temporal->is_timed(layer)) all[layer].emplace(plan, layer, control);
  }
  return all;
}

}  // namespace netspread
