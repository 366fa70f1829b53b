// Decides who does what next, and files what comes back. It knows nothing of threads or machines.
//
// Quick points go out in bundles, sized by how long the last ones took. When little is left for
// each worker, the runs of a simulation go out in ranges, which shrink towards the end (guided
// self-scheduling). A long point comes back every so often, to be saved.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "study/journal.hpp"

namespace netspread {

/// Who does the work. None of it changes a result.
struct Crew {
  std::size_t workers = 1;
  std::size_t threads = 1;  // of each
  bool remote = false;      // messages cost time, so bundles pay
  double seconds = 2;       // about the least work that is worth saving
};

/// Not thread-safe.
class Dispatcher {
 public:
  using Ticket = std::uint64_t;

  Dispatcher(const Study& study, Journal& journal, Crew crew, Control& control);

  /// For a crew that grows or shrinks on the way.
  void set_workers(std::size_t workers) { crew_.workers = std::max<std::size_t>(workers, 1); }

  /// Nothing if there is no task for now. All is done once that is so with no task out.
  std::optional<std::pair<Ticket, Task>> next();
  void accept(Ticket ticket, Reply reply);
  /// For a task that took its worker down. Its points are tried alone, and then count as failed.
  void lose(Ticket ticket, const std::string& cause);

  /// The result of a single scenario is made by whoever dispatches. This is the task that does all
  /// that is left of it, or as much as comes before the next saving.
  std::pair<Ticket, Task> next_for_self();

 private:
  using Clock = std::chrono::steady_clock;

  /// A point whose runs are done in ranges.
  struct Split {
    PartialEnsemble done;
    std::deque<RunRange> waiting;
    std::uint32_t runs = 0;
    double seconds = 0;  // spent on it
    bool finishing = false;
    Clock::time_point save_after;
  };

  struct Pending {
    std::vector<Point> points;
    RunRange range;
  };

  Split& split(Point point);
  std::optional<Point> take_point();
  std::optional<Task> next_range();
  std::optional<Task> next_points();
  std::size_t bundle_size() const;
  bool worth_splitting() const;
  double slice_seconds(const Split& part) const;
  std::pair<Ticket, Task> issue(Task task);
  void add_share(Point point, RunRange asked, PartialEnsemble share, double seconds);
  void settle(Point point, PointResult result);

  const Study& study_;
  Journal& journal_;
  Crew crew_;
  Control& control_;
  WorkOrder order_;
  Point turn_ = 0;
  Point unbegun_ = 0;
  std::deque<Point> handed_back_;
  std::deque<Point> suspects_;  // were in a bundle that was lost
  std::map<Point, Split> splits_;
  std::map<Ticket, Pending> pending_;
  Ticket tickets_ = 0;
  std::optional<double> seconds_per_point_;
  bool halted_ = false;
};

}  // namespace netspread
