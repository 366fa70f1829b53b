#pragma once

#include <cstdint>
#include <span>

#include "base/control.hpp"

namespace netspread {

/// Runs that go through time together and can take each other's place, as in a particle filter.
class Particles {
 public:
  virtual ~Particles() = default;

  /// Draws the starts, by the plan's present seed.
  virtual void start(const Control& control) = 0;
  /// Makes all moves up to and including this time.
  virtual void advance(double time) = 0;

  /// As in a Census.
  virtual std::uint32_t present(std::size_t quantity, std::uint32_t particle) const = 0;
  virtual std::uint64_t entered(std::size_t quantity, std::uint32_t particle) const = 0;

  /// Gives each the past of its ancestor, and a future of its own. An ancestor must be its own.
  virtual void resample(std::span<const std::uint32_t> ancestors) = 0;
};

}  // namespace netspread
