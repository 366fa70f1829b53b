// What each method accepts. These are allow lists: a new trait is refused by all, until it is
// claimed here. The table in docs/limits.md is made from them.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "simulate/plan.hpp"

namespace netspread {

/// A bit for each trait.
using Traits = std::uint32_t;

namespace trait {

inline constexpr Traits discrete_time = 1 << 0;
inline constexpr Traits continuous_time = 1 << 1;
inline constexpr Traits layers = 1 << 2;
inline constexpr Traits periods = 1 << 3;
inline constexpr Traits periods_by_node = 1 << 4;
inline constexpr Traits branches = 1 << 5;
inline constexpr Traits recurrence = 1 << 6;
inline constexpr Traits competing_contacts = 1 << 7;
inline constexpr Traits linear_threshold = 1 << 8;
inline constexpr Traits any_thresholds = 1 << 9;
inline constexpr Traits bitstring = 1 << 10;
inline constexpr Traits timed_contacts = 1 << 11;
inline constexpr Traits random_start = 1 << 12;
inline constexpr Traits unaligned_contacts = 1 << 13;
inline constexpr Traits transmission_delay = 1 << 14;
inline constexpr Traits interventions = 1 << 15;
inline constexpr Traits policies = 1 << 16;
inline constexpr Traits stop_rule = 1 << 17;
inline constexpr Traits drawn_parameters = 1 << 18;
inline constexpr Traits each_start = 1 << 19;
inline constexpr Traits quasi_stationary = 1 << 20;
inline constexpr Traits steering = 1 << 21;
inline constexpr Traits own_observer = 1 << 22;

// Sets that several methods share. Adding a trait to one claims it for all of those.
inline constexpr Traits either_time = discrete_time | continuous_time;
inline constexpr Traits one_way_reactions = layers | periods | periods_by_node | branches;
inline constexpr Traits reactions = one_way_reactions | recurrence | competing_contacts;
inline constexpr Traits measures = interventions | policies;
inline constexpr Traits any_contacts = timed_contacts | random_start | unaligned_contacts;
inline constexpr Traits of_all_engines =
    reactions | timed_contacts | measures | stop_rule | drawn_parameters | each_start | steering;
inline constexpr Traits of_single_runs = any_contacts | quasi_stationary | own_observer;

}  // namespace trait

/// Each trait, as messages and the manual call it.
struct TraitName {
  Traits trait;
  std::string_view name;
};

std::span<const TraitName> trait_names();

Traits traits_of(const Problem& problem);
Traits traits_of(const Plan& plan);

struct Method {
  std::string_view name;
  Traits accepts;
  std::string_view instead;  // the advice with a refusal

  bool serves(Traits traits) const { return (traits & ~accepts) == 0; }
  /// Refuses by name the first trait that it doesn't accept.
  void require(Traits traits) const;
};

namespace methods {

using namespace trait;

inline constexpr Method lanes{"--engine lanes", discrete_time | of_all_engines | linear_threshold,
                              "leave it out, and an engine that can is chosen"};
inline constexpr Method frontier{
    "--engine frontier",
    discrete_time | of_all_engines | of_single_runs | linear_threshold | any_thresholds | bitstring,
    lanes.instead};
inline constexpr Method events{
    "--engine events", continuous_time | of_all_engines | of_single_runs | transmission_delay,
    lanes.instead};

inline constexpr Method stepping{
    "stepping",
    either_time | reactions | any_contacts | transmission_delay | measures | stop_rule | steering,
    "use simulate"};
inline constexpr Method revival{"--quasi-stationary",
                                either_time | layers | recurrence | quasi_stationary,
                                "it restarts runs from their past, so leave one out"};

inline constexpr Method case_curve{"fit --cases",
                                   either_time | reactions | linear_threshold | timed_contacts |
                                       random_start | transmission_delay | measures,
                                   "its particles are runs of the engines lanes and events"};
inline constexpr Method event_list{"--events",
                                   either_time | reactions | timed_contacts | unaligned_contacts,
                                   "see whether fit serves it with --cases"};
inline constexpr Method observations{
    "--observed", either_time | one_way_reactions | timed_contacts | unaligned_contacts,
    "see whether fit serves it with --events or --cases"};

/// threshold, predict, bounds, calibrate and segregate, which each ask more of the model.
inline constexpr Method theory{"theory", either_time | reactions, "use simulate"};
inline constexpr Method immunization{"immunize", either_time | reactions,
                                     "try out a choice with simulate"};
inline constexpr Method influence{"influence", either_time | one_way_reactions | linear_threshold,
                                  "it serves cascade, linear-threshold, si, sir and seir"};

// These two are left out where they don't serve, and so refuse nothing.
inline constexpr Method mean_field_overlay{
    "", either_time | layers | periods | recurrence | competing_contacts | each_start, ""};
inline constexpr Method percolation{"", influence.accepts | each_start, ""};

}  // namespace methods
}  // namespace netspread
