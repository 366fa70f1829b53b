#include "infer/simplex.hpp"

#include <algorithm>

namespace netspread {
namespace {

struct Corner {
  Tuple point;
  double height;
};

class Simplex {
 public:
  Simplex(const std::function<double(const Tuple&)>& function, const Tuple& origin, double step)
      : function_(function) {
    for (std::size_t i = 0; i <= origin.size(); ++i) {
      Tuple point = origin;
      if (i < origin.size()) point[i] += step;
      corners_.push_back({point, function(point)});
    }
  }

  Corner climb() {
    for (std::size_t steps = 0;; ++steps) {
      std::ranges::stable_sort(corners_, std::greater(), &Corner::height);
      const bool level = corners_.front().height - corners_.back().height < 1e-9;
      if (level || steps > 500 * corners_.size()) return corners_.front();
      replace_lowest();
    }
  }

 private:
  Corner along(const Tuple& from, Tuple to, double share) const {
    for (std::size_t i = 0; i < to.size(); ++i) to[i] = from[i] + share * (to[i] - from[i]);
    return {to, function_(to)};
  }

  void replace_lowest() {
    Corner& lowest = corners_.back();
    const std::size_t size = lowest.point.size();
    Tuple middle(size);
    for (const Corner& corner : std::span(corners_).first(size)) {
      for (std::size_t i = 0; i < size; ++i)
        middle[i] += corner.point[i] / static_cast<double>(size);
    }
    Corner next = along(middle, lowest.point, -1);
    if (next.height > corners_[0].height) {
      lowest = std::ranges::max(next, along(middle, lowest.point, -2), {}, &Corner::height);
      return;
    }
    if (next.height <= corners_[size - 1].height)
      next = along(middle, lowest.point, next.height > lowest.height ? -0.5 : 0.5);
    if (next.height > lowest.height) {
      lowest = std::move(next);
      return;
    }
    for (Corner& corner : std::span(corners_).subspan(1))
      corner = along(corners_[0].point, corner.point, 0.5);
  }

  const std::function<double(const Tuple&)>& function_;
  std::vector<Corner> corners_;
};

}  // namespace

Tuple maximise(const std::function<double(const Tuple&)>& function, std::size_t size) {
  Corner top = Simplex(function, Tuple(size), 1).climb();
  for (int restart = 0; restart < 20; ++restart) {  // A simplex can collapse short of the top.
    Corner again = Simplex(function, top.point, 0.02).climb();
    const double gain = again.height - top.height;
    top = std::move(again);
    if (!(gain > 1e-7)) break;
  }
  return std::move(top.point);
}

}  // namespace netspread
