#include "base/control.hpp"

#include <algorithm>

namespace netspread {

void Control::begin(std::string_view task, double total) {
  check();
  const std::lock_guard lock(mutex_);
  task_ = task;
  total_ = total;
  done_ = 0;
  ended_ = false;
}

void Control::advance(double units) {
  check();
  done_.fetch_add(units, std::memory_order_relaxed);
}

void Control::end() {
  const std::lock_guard lock(mutex_);
  ended_ = true;
}

Control::Progress Control::progress() const {
  const std::lock_guard lock(mutex_);
  const bool over = ended_ || task_.empty() || (total_ > 0 && done_ >= total_);
  if (over && open_phases_ > 0) return {phase_, phase_share_};
  if (over && !task_.empty()) return {"working", 0};
  return {task_, total_ > 0 ? std::min(1.0, done_ / total_) : 0};
}

Control::Phase::Phase(const Control& control, std::string_view name) : control_(control) {
  const std::lock_guard lock(control.mutex_);
  if (control.open_phases_ == 0) {
    control.phase_ = name;
    control.phase_share_ = 0;
  }
  ++control.open_phases_;
}

Control::Phase::~Phase() {
  const std::lock_guard lock(control_.mutex_);
  --control_.open_phases_;
}

void Control::Phase::reach(double share) const {
  control_.check();
  if (share > control_.phase_share_) control_.phase_share_ = std::min(share, 1.0);
}

}  // namespace netspread
