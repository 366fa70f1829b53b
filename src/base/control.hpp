#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <string_view>

#include "netspread/errors.hpp"

namespace netspread {

/// Links long work to whoever waits for it: progress goes out, and cancelling comes in. The one
/// who waits polls it from another thread. Every member is thread-safe.
class Control {
 public:
  struct Progress {
    std::string task;
    double share = 0;
  };

  /// Names the work of a solver while it lives. Inside a task that is still going, it is not shown.
  class Phase {
   public:
    Phase(const Control& control, std::string_view name);
    ~Phase();
    Phase(const Phase&) = delete;
    Phase& operator=(const Phase&) = delete;

    void check() const { control_.check(); }
    /// Checks for cancelling. The share that is shown never falls.
    void reach(double share) const;

   private:
    const Control& control_;
  };

  Control() = default;
  /// For one piece of larger work: it is cancelled with `whole`, but keeps its progress to itself.
  explicit Control(const Control* whole) : whole_(whole) {}

  /// Safe in a signal handler.
  void cancel() { cancelled_.store(true, std::memory_order_relaxed); }

  /// Throws Interrupted once cancelled. Long loops call it many times a second.
  void check() const {
    if (cancelled_.load(std::memory_order_relaxed)) throw Interrupted();
    if (whole_ != nullptr) whole_->check();
  }

  /// Starts a task of `total` units, which advance() then counts off. Both check for cancelling.
  void begin(std::string_view task, double total);
  void advance(double units = 1);
  /// What follows a task that is ended or counted off is just "working", unless it has a phase.
  void end();
  Progress progress() const;

 private:
  const Control* whole_ = nullptr;
  std::atomic<bool> cancelled_ = false;
  std::atomic<double> done_ = 0;
  mutable std::mutex mutex_;
  std::string task_;
  double total_ = 0;
  bool ended_ = false;
  mutable std::string phase_;
  mutable int open_phases_ = 0;
  mutable std::atomic<double> phase_share_ = 0;
};

}  // namespace netspread
