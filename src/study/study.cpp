#include "study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "formats/load.hpp"
#include "options/network.hpp"

namespace netspread {
namespace {

std::string_view parameter_of(std::string_view assignment) {
  return trim(assignment.substr(0, assignment.find('=')));
}

/// Rounded to 14 digits, so that a step lands on 0.07 and not on 0.06999999999999999. Equal ratios
/// seldom land on round numbers, and get 6 digits unless that would blur them.
double range_value(const Axis::Range& range, std::uint32_t index) {
  if (index == 0) return range.from;
  if (index + 1 == range.steps) return range.to;
  const double gaps = range.steps - 1;
  const double step = (range.to - range.from) / gaps;
  if (!range.log && step == std::floor(step) && range.from == std::floor(range.from)) {
    return range.from + step * index;
  }
  const double value = range.log ? range.from * std::pow(range.to / range.from, index / gaps)
                                 : (range.from * (gaps - index) + range.to * index) / gaps;
  if (!range.log && std::abs(value) < 1e-9 * std::abs(step)) return 0;
  const bool coarse = range.log && std::abs(std::log(range.to / range.from)) / gaps > 0.001;
  return to_number(fmt::format("{:.{}g}", value, coarse ? 6 : 14)).value_or(value);
}

/// Whether the network's options differ along an axis, from the first point.
bool changes_network(const Study& study, const Axis& axis, Point stride) {
  Control control;
  const auto identity = [&](Point point) {
    return network_identity(Job(study.options_at(point), control));
  };
  const auto first = identity(0);
  const std::uint32_t tried = axis.named_cases ? axis.size() : std::min(axis.size(), 16U);
  for (std::uint32_t index = 1; index < tried; ++index) {
    if (identity(index * stride) != first) return true;
  }
  return false;
}

}  // namespace

void change_settings(Settings& settings, const Settings& changes) {
  for (const auto& [name, values] : changes) {
    std::vector<std::string>& held = settings[name];
    std::erase_if(held, [&, &option = name, &fresh = values](const std::string& old) {
      const auto same = [&](const std::string& text) {
        return parameter_of(text) == parameter_of(old);
      };
      return option != "set" || fresh.empty() || std::ranges::any_of(fresh, same);
    });
    held.insert(held.end(), values.begin(), values.end());
    if (held.empty()) settings.erase(name);
  }
}

Options options_of(const Settings& settings) {
  Options options;
  for (const auto& [name, values] : settings) {
    for (const std::string& value : values) options.emplace(name, value);
  }
  return options;
}

std::uint32_t Axis::size() const {
  return range ? range->steps : static_cast<std::uint32_t>(cases.size());
}

std::string Axis::label(std::uint32_t index) const {
  return range ? fmt::to_string(range_value(*range, index)) : cases[index].label;
}

void Axis::fill_in(std::string& text, const std::string& value) const {
  const std::string mark = placeholder();
  for (auto at = text.find(mark); at != std::string::npos;
       at = text.find(mark, at + value.size())) {
    text.replace(at, mark.size(), value);
  }
}

Point Study::point_count() const {
  Point count = 1;
  for (const Axis& axis : axes) count *= axis.size();
  return count;
}

std::vector<std::uint32_t> Study::place_of(Point point) const {
  std::vector<std::uint32_t> place(axes.size());
  for (std::size_t i = axes.size(); i-- > 0; point /= axes[i].size()) {
    place[i] = point % axes[i].size();
  }
  return place;
}

std::vector<std::string> Study::labels_of(Point point) const {
  const auto place = place_of(point);
  std::vector<std::string> labels(axes.size());
  for (std::size_t i = 0; i < axes.size(); ++i) labels[i] = axes[i].label(place[i]);
  return labels;
}

std::string Study::describe(Point point) const {
  std::vector<std::string> parts = labels_of(point);
  for (std::size_t i = 0; i < axes.size(); ++i) parts[i] = axes[i].name + " = " + parts[i];
  return join(parts);
}

Options Study::options_at(Point point) const {
  const auto place = place_of(point);
  const auto labels = labels_of(point);
  Settings here = settings;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    if (!axes[i].range) {
      change_settings(here, axes[i].cases[place[i]].changes);
    } else if (axes[i].is_option) {
      here[axes[i].name] = {labels[i]};
    }
  }
  Options options = options_of(here);
  for (auto& [name, value] : options) {
    for (std::size_t i = 0; i < axes.size(); ++i) axes[i].fill_in(value, labels[i]);
  }
  return options;
}

WorkOrder::WorkOrder(const Study& study) {
  // The seed comes between, as a network may or may not depend on it.
  std::multimap<int, Digit> by_slowness;
  Point stride = 1;
  for (auto axis = study.axes.rbegin(); axis != study.axes.rend(); ++axis) {
    const int slowness = axis->name == "seed" ? 1 : changes_network(study, *axis, stride) ? 2 : 0;
    by_slowness.emplace(slowness, Digit{axis->size(), stride});
    stride *= axis->size();
  }
  for (const auto& entry : by_slowness) digits_.push_back(entry.second);
}

Point WorkOrder::operator[](Point turn) const {
  Point point = 0;
  for (const Digit& digit : digits_) {
    point += turn % digit.size * digit.stride;
    turn /= digit.size;
  }
  return point;
}

}  // namespace netspread
