// Draws a source's attempts on a temporal network, at a cost that follows the attempts.
//
// The source's times of contact are laid end to end, in the order in which they start. Attempts are
// a Poisson process along that line, and a guide table [Chen1974] finds the contact of each.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "base/random.hpp"
#include "simulate/plan.hpp"

namespace netspread {

class ContactTimeline {
 public:
  ContactTimeline(const Plan& plan, std::uint32_t layer, const Control& control);

  /// No fewer than the time of contact that scatter() goes through for a span of time.
  double most_exposure(NodeId source, double span) const {
    return sources_[source].total * (lap_ > 0 ? 1 + span / lap_ : 1);
  }

  /// Calls attempt(arc, time) for each from `from` to before `to`, at a rate for each contact.
  template <typename Attempt>
  void scatter(NodeId source, double from, double to, double rate, Random& random,
               Attempt attempt) const {
    const Source& own = sources_[source];
    if (own.count == 0 || rate == 0) return;
    Point point{.laps = lap_ > 0 ? std::max(std::floor((from - lead_) / lap_), 0.0) : 0};
    point.place = pieces_[own.first + first_ending_after(own, from - point.laps * lap_)].before;
    // A few at a time, so that their cache misses overlap.
    for (std::array<Point, 8> points;;) {
      std::size_t count = 0;
      while (count < points.size() && advance(own, random.exponential() / rate, point))
        points[count++] = point;
      for (Point& each : std::span(points).first(count)) {
        each.piece = &pieces_[own.first + each.piece->guide];
        __builtin_prefetch(each.piece + 1);
      }
      for (auto [place, laps, piece] : std::span(points).first(count)) {
        piece += piece[1].before <= place ? 1 : 0;
        while (piece[1].before <= place) ++piece;
        const double start = laps * lap_ + piece->start, time = start + (place - piece->before);
        if (start >= to) return;
        if (time >= from && time < to) attempt(piece->arc, time);
      }
      if (count < points.size()) return;
    }
  }

 private:
  struct Piece {
    double start;
    double before;  // the length of the source's earlier pieces
    ArcId arc;
    std::uint32_t guide;  // of the k-th: a piece that is not beyond k / count of the whole length
  };
  struct Source {
    std::size_t first = 0;  // its pieces end with one more, of no length
    std::uint32_t count = 0;
    double total = 0;
    double per_length = 0;
  };

  struct Point {
    double place, laps;
    const Piece* piece;
  };

  /// Goes on along the line, to the piece that has the guide. False if the line ends before.
  bool advance(const Source& source, double length, Point& point) const {
    point.place += length;
    if (point.place >= source.total) {
      if (lap_ == 0 || std::isinf(point.place)) return false;
      const double rest = std::fmod(point.place, source.total);
      point.laps += std::round((point.place - rest) / source.total);
      point.place = rest;
    }
    point.piece =
        &pieces_[source.first + static_cast<std::uint32_t>(point.place * source.per_length)];
    __builtin_prefetch(point.piece);
    return true;
  }

  /// A bisection without branches.
  std::size_t first_ending_after(const Source& source, double time) const {
    const double* ends = &latest_ends_[source.first];
    std::size_t first = 0;
    for (std::size_t left = source.count + 1; left > 1; left -= left / 2) {
      __builtin_prefetch(ends + first + left / 4);
      __builtin_prefetch(ends + first + left / 2 + left / 4);
      first += static_cast<std::size_t>(ends[first + left / 2 - 1] <= time) * (left / 2);
    }
    return first;
  }

  double lead_, lap_;  // the list runs from lead_, and again after each lap if that is not 0
  std::vector<Source> sources_;
  std::vector<Piece> pieces_;
  std::vector<double> latest_ends_;  // of each piece and those before it
};

/// For each layer that has times.
std::vector<std::optional<ContactTimeline>> contact_timelines(const Plan& plan,
                                                              const Control& control);

}  // namespace netspread
