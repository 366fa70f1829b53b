#pragma once

#include "simulate/engines/lanes/kernels.hpp"
#include "simulate/plan.hpp"

namespace netspread::lanes {

/// A temporal network, as the list of the arcs that are in contact in each step.
class StepContacts {
 public:
  using Contact = StepContact;

  /// Whether all runs of a block see the same contacts, and these fit in such a list.
  static bool serves(const Plan& plan);

  StepContacts(const Plan& plan, std::uint32_t layer, std::span<const NodeId> place_of,
               const Control& control);

  std::span<const Contact> at(std::uint32_t step) const {
    const std::size_t row = row_of(step);
    return row + 1 < offsets_.size()
               ? std::span(contacts_).subspan(offsets_[row], offsets_[row + 1] - offsets_[row])
               : std::span<const Contact>();
  }
  /// No step from this one to before the result has a contact. It is infinite if none ever does.
  double next_from(std::uint32_t step) const {
    const std::size_t row = row_of(step);
    return row < gaps_.size() ? static_cast<double>(step) + gaps_[row] : HUGE_VAL;
  }

 private:
  std::size_t row_of(std::uint32_t step) const {
    return lap_ == 0 || step < lead_ ? step : lead_ + (step - lead_) % lap_;
  }

  std::uint32_t lead_ = 0, lap_ = 0;  // steps before the list repeats, and then in each lap
  std::vector<std::uint32_t> offsets_, gaps_;
  std::vector<Contact> contacts_;
};

}  // namespace netspread::lanes
