// Whatever holds a part of a run's state lists it once, in state(). That list drives both the
// copying of runs, here, and the permuting of lanes, in lanes/ancestry.hpp.
//
// What is not listed is either scratch space, or is set by start() from the plan.
#pragma once

#include <algorithm>
#include <ranges>
#include <tuple>
#include <type_traits>
#include <utility>

namespace netspread {

template <typename... Members>
auto members(Members&&... each) {
  return std::tuple<Members...>(std::forward<Members>(each)...);
}

/// Rows that have an entry for each lane.
template <typename Rows>
struct ByLane {
  Rows& value;
};

template <typename Rows>
ByLane<Rows> by_lane(Rows& rows) {
  return {rows};
}

/// What permuting leaves alone: it belongs to all lanes, or only results need it.
template <typename Value>
struct Shared {
  Value& value;
};

template <typename Value>
Shared<Value> shared(Value& value) {
  return {value};
}

/// The part of an array that is in use.
template <typename Item>
struct Filled {
  Item* items;
  std::size_t count;
};

template <typename Value>
concept HasState = requires(Value& value) {
  value.state();
};

template <typename Value>
void copy_state(Value& to, const Value& from);

template <typename... Members>
void copy_members(std::tuple<Members...> to, const std::tuple<Members...>& from) {
  [&]<std::size_t... Place>(std::index_sequence<Place...>) {
    (copy_state(std::get<Place>(to), std::get<Place>(from)), ...);
  }
  (std::index_sequence_for<Members...>());
}

/// Both must have been started from plans that differ at most in their numbers.
template <typename Value>
void copy_state(Value& to, const Value& from) {
  if constexpr (HasState<Value>) {
    copy_members(to.state(), const_cast<Value&>(from).state());
  } else if constexpr (requires { to.items; }) {
    std::copy_n(from.items, from.count, to.items);
  } else if constexpr (requires { requires std::is_reference_v<decltype(to.value)>; }) {
    copy_state(to.value, from.value);
  } else if constexpr (requires { to->state(); }) {
    if (to && from) copy_state(*to, *from);
  } else if constexpr (requires { to[0].state(); }) {
    for (std::size_t i = 0; i < to.size(); ++i) copy_state(to[i], from[i]);
  } else {
    to = from;
  }
}

}  // namespace netspread
