#include "simulate/engines/lanes/countdown.hpp"
#include <algorithm>
#include <bit>
#include "simulate/engines/lanes/layout.hpp"
#include "simulate/policies/single_lane.hpp"

namespace netspread::lanes {
namespace {

constexpr std::size_t age_digits = 12;

std::vector<FixedProbability> chances_by_age(const Sojourn& sojourn) {
  constexpr double longest_mean = 64, never = 0x1p-64;
  const Distribution& period = sojourn.period;
  if (period.is_fixed() || !sojourn.by_node.empty() || period.mean() > longest_mean ||
      period.steps_survival(1 << age_digits) >= never)
    return {};
  std::vector<FixedProbability> chances;
  for (double left = 1; left >= never;) {
    const double later = period.steps_survival(static_cast<std::uint32_t>(chances.size() + 1));
    chances.push_back(later < never ? certain : to_fixed_point(std::max(1 - later / left, 0.0)));
    left = later;
  }
  return chances;
}

}  // namespace

Countdown::Countdown(const Sojourn& sojourn, const Layout& layout, Moves& moves)
    : sojourn_(sojourn),
      layout_(layout),
      moves_(moves),
      ending_(chances_by_age(sojourn)),
      ready_(ending_.empty() ? 0 : layout.node_at.size()) {}

void Countdown::clear() {
  ready_.assign(ending_.empty() ? 0 : layout_.node_at.size(), Word{});
}

void Countdown::widen(std::size_t planes) {
  if (planes <= plane_count_) return;
  std::vector<Word> wider(layout_.node_at.size() * planes);
  for (std::size_t place = 0; place < layout_.node_at.size(); ++place)
    std::copy_n(digits_.data() + place * plane_count_, plane_count_, wider.data() + place * planes);
  digits_ = std::move(wider);
  plane_count_ = planes;
}

void Countdown::set(NodeId place, const Word& lanes, std::uint32_t steps) {
  widen(std::bit_width(steps - 1));
  for (std::size_t k = 0; k < plane_count_; ++k) {
    Word& digit = digits_[place * plane_count_ + k];
    digit = (((steps - 1) >> k) & 1) != 0 ? digit | lanes : digit.without(lanes);
  }
}

void Countdown::wind(NodeId place, const Word& lanes, const Word& inside,
                     VectorGenerator& generator) {
  const Distribution& period = sojourn_.period_of(layout_.node_at[place]);
  if (period.is_fixed()) return set(place, lanes, period.sample_steps(generator.scalar));
  if (ending_.empty())
    return lanes.for_each_lane([&](std::uint32_t lane) {
      set(place, lane_alone<Word>(lane), period.sample_steps(generator.scalar));
    });
  if (lanes.without(ready_[place]).any()) {
    const Word free = lanes | Word::all().without(inside);
    std::array<Word, age_digits> drawn;
    const std::size_t planes = draw_ages(free, ending_, generator, drawn.data());
    widen(planes);
    for (std::size_t k = 0; k < plane_count_; ++k) {
      Word& digit = digits_[place * plane_count_ + k];
      digit = k < planes ? digit.without(free) | drawn[k] : digit.without(free);
    }
    ready_[place] = free;
  }
  ready_[place] = ready_[place].without(lanes);
}

}  // namespace netspread::lanes
