#include "report/page/scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace netspread {
namespace {

std::string tick_label(double value) {
  const double size = std::abs(value);
  if (size == 0) return "0";
  if (size >= 1e-4 && size < 1e7) {
    const bool whole = std::abs(value - std::round(value)) < 1e-9 * size;
    return whole ? readable(std::round(value)) : fmt::format("{:.10g}", value);
  }
  const int exponent = static_cast<int>(std::floor(std::log10(size) + 1e-9));
  return fmt::format("{:.8g}e{}", value / std::pow(10, exponent), exponent);
}

}  // namespace

AxisScale::AxisScale(const Chart::Axis& axis, const Numbers& values, bool round_ends)
    : log_(axis.log && axis.names.empty()), low_(HUGE_VAL), high_(-HUGE_VAL) {
  if (!axis.names.empty()) {
    low_ = -0.5;
    high_ = static_cast<double>(axis.names.size()) - 0.5;
    for (const std::string& name : axis.names) {
      ticks_.push_back({static_cast<double>(ticks_.size()), name});
    }
    return;
  }
  bool whole = true;
  for (const double value : values) {
    if (!shows(value)) continue;
    low_ = std::min(low_, value);
    high_ = std::max(high_, value);
    whole = whole && value == std::floor(value);
  }
  if (low_ > high_) low_ = high_ = log_ ? 1 : 0;
  if (axis.low && shows(*axis.low)) low_ = *axis.low;
  if (axis.high && shows(*axis.high)) high_ = *axis.high;
  if (high_ - low_ <= 1e-7 * std::abs(high_)) {
    const double room = low_ == 0 ? 1 : std::abs(low_) / 2;
    high_ = low_ + room;
    if (!axis.low && low_ != 0) low_ -= room;
  }
  if (log_) {
    set_log_ticks(axis);
  } else {
    set_linear_ticks(axis, round_ends, whole && high_ - low_ > 1);
  }
}

void AxisScale::set_linear_ticks(const Chart::Axis& axis, bool round_ends, bool whole) {
  constexpr double slack = 1e-9;
  const double step = std::max(round_up_to_1_2_5((high_ - low_) / 6), whole ? 1.0 : 0.0);
  if (round_ends && !axis.low) low_ = std::floor(low_ / step + slack) * step;
  if (round_ends && !axis.high) high_ = std::ceil(high_ / step - slack) * step;
  const double first = std::ceil(low_ / step - slack);
  for (int i = 0; first + i <= high_ / step + slack; ++i) {
    ticks_.push_back({(first + i) * step, tick_label((first + i) * step)});
  }
}

void AxisScale::set_log_ticks(const Chart::Axis& axis) {
  const double room = std::pow(high_ / low_, 0.03);
  if (!axis.low) low_ /= room;
  if (!axis.high) high_ *= room;
  const double decades = std::log10(high_) - std::log10(low_);
  if (decades < 1) return set_linear_ticks(axis, false, false);
  const int stride = static_cast<int>(std::ceil(decades / 6));
  const int first = static_cast<int>(std::floor(std::log10(low_)));
  for (int exponent = first; exponent <= first + decades + 1; ++exponent) {
    for (const double factor : {1, 2, 5}) {
      const double value = factor * std::pow(10, exponent);
      const bool wanted = factor == 1 ? exponent % stride == 0 : decades < 2.5;
      if (wanted && value >= low_ && value <= high_) ticks_.push_back({value, tick_label(value)});
    }
  }
}

bool AxisScale::shows(double value) const {
  const double size = std::abs(value);  // Limited, so that no span overflows or vanishes.
  return log_ ? value > 1e-150 && value < 1e150 : size == 0 || (size > 1e-290 && size < 1e290);
}

double AxisScale::share(double value) const {
  value = std::clamp(value, low_, high_);
  return log_ ? std::log(value / low_) / std::log(high_ / low_) : (value - low_) / (high_ - low_);
}

}  // namespace netspread
