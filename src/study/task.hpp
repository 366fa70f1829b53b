// What passes between the dispatcher and a worker, which may be on another machine.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "simulate/batch_runner.hpp"
#include "study/point_result.hpp"

namespace netspread {

/// An InputFile that can be packed.
struct UsedInput : InputFile {
  auto fields() { return std::tie(option, path, checksum); }
};

/// Whole points, or a range of the runs of one point.
struct Task {
  std::vector<Point> points;
  RunRange range;
  PartialEnsemble share;  // the point's other runs, if this task is to finish it
  double seconds = 0;     // after about this long, the worker hands back what it has

  auto fields() { return std::tie(points, range, share, seconds); }
};

/// A point that was not begun has neither a result nor a part in its share.
struct Attempt {
  std::optional<PointResult> result;
  PartialEnsemble share;
  std::vector<UsedInput> inputs;

  auto fields() { return std::tie(result, share, inputs); }
};

struct Reply {
  std::vector<Attempt> attempts;  // one for each of the task's points
  double seconds = 0;

  auto fields() { return std::tie(attempts, seconds); }
};

}  // namespace netspread
