#include "base/control.hpp"

#include <algorithm>

namespace netspread {

void Control::begin(std::string_view task, double total) {
  check();
  const std::lock_guard lock(mutex_);
  task_ = task;
  total_ = total;
  done_ = 0;
}

void Control::advance(double units) {
  check();
  done_.fetch_add(units, std::memory_order_relaxed);
}

Control::Progress Control::progress() const {
  const std::lock_guard lock(mutex_);
  return {task_, total_ > 0 ? std::min(1.0, done_ / total_) : 0};
}

}  // namespace netspread
