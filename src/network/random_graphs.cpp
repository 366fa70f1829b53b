#include "network/random_graphs.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <optional>

#include "base/huge_pages.hpp"

namespace netspread::graphs {
namespace {

/// A set of undirected edges that never holds more than it was made for. Linear probing.
class EdgeSet {
 public:
  explicit EdgeSet(std::size_t most) : keys_(most + most / 2 + 2) {}

  bool contains(NodeId a, NodeId b) const { return keys_[place(key(a, b))] != 0; }
  /// Whether two nodes differ and are not yet joined.
  bool allows(NodeId a, NodeId b) const { return a != b && !contains(a, b); }
  void insert(NodeId a, NodeId b) { keys_[place(key(a, b))] = key(a, b); }

  void erase(NodeId a, NodeId b) {
    std::size_t at = place(key(a, b));
    keys_[at] = 0;
    for (at = after(at); keys_[at] != 0; at = after(at)) {  // The gap must hide no later key.
      const std::uint64_t moved = std::exchange(keys_[at], 0);
      keys_[place(moved)] = moved;
    }
  }

 private:
  static std::uint64_t key(NodeId a, NodeId b) {
    return std::uint64_t{std::max(a, b)} << 32 | std::min(a, b);
  }
  std::size_t after(std::size_t at) const { return at + 1 == keys_.size() ? 0 : at + 1; }
  std::size_t place(std::uint64_t wanted) const {
    std::uint64_t mixed = wanted * 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 32) * 0x9E3779B97F4A7C15;
    std::size_t at = (mixed >> 32) * keys_.size() >> 32;
    while (keys_[at] != 0 && keys_[at] != wanted) at = after(at);
    return at;
  }

  std::vector<std::uint64_t> keys_;
};

/// The nodes that each node is not joined to, found by trial. That is quick while they are many.
class GuessedStrangers {
 public:
  GuessedStrangers(NodeId n, NodeId degree, const Rows& ring, const Control& control)
      : n_(n), edges_(ring.size()), degrees_(n, degree) {
    for (const EdgeRow row : ring) {
      control.check();
      edges_.insert(row.source, row.target);
    }
  }

  bool any(NodeId node) const { return degrees_[node] < n_ - 1; }

  /// Joins `node` to a random stranger in place of `other`, and returns the new neighbour.
  NodeId swap(NodeId node, NodeId other, Random& random) {
    NodeId chosen = random.below(n_);
    while (!edges_.allows(node, chosen)) chosen = random.below(n_);
    edges_.erase(node, other);
    edges_.insert(node, chosen);
    --degrees_[other];
    ++degrees_[chosen];
    return chosen;
  }

 private:
  NodeId n_;
  EdgeSet edges_;
  std::vector<NodeId> degrees_;
};

/// The same from lists, for a ring so dense that a number for each pair is in proportion.
class ListedStrangers {
 public:
  ListedStrangers(NodeId n, NodeId degree, const Control& control)
      : lists_(n), places_(std::size_t{n} * n) {
    for (NodeId node = 0; node < n; ++node) {
      control.check();
      for (NodeId step = degree / 2 + 1; step < n - degree / 2; ++step)
        add(node, (node + step) % n);
    }
  }

  bool any(NodeId node) const { return !lists_[node].empty(); }

  NodeId swap(NodeId node, NodeId other, Random& random) {
    const NodeId chosen = lists_[node][random.below(static_cast<NodeId>(lists_[node].size()))];
    remove(node, chosen);
    remove(chosen, node);
    add(node, other);
    add(other, node);
    return chosen;
  }

 private:
  NodeId& place(NodeId node, NodeId stranger) { return places_[node * lists_.size() + stranger]; }

  void add(NodeId node, NodeId stranger) {
    place(node, stranger) = static_cast<NodeId>(lists_[node].size());
    lists_[node].push_back(stranger);
  }

  void remove(NodeId node, NodeId stranger) {
    const NodeId at = place(node, stranger), last = lists_[node].back();
    lists_[node][at] = last;
    place(node, last) = at;
    lists_[node].pop_back();
  }

  std::vector<std::vector<NodeId>> lists_;
  std::vector<NodeId> places_;  // of each stranger in each list
};

/// Picks pairs independently by jumping over those left out [Batagelj2005].
class PairPicker {
 public:
  PairPicker(double chance, Random& random)
      : rate_(-std::log1p(-std::min(chance, 1.0))), random_(random), skip_(gap()) {}

  /// Offers the pairs of `node` with each of the nodes from `first` up to `last`.
  void offer(NodeId node, NodeId first, NodeId last, Rows& rows) {
    for (; skip_ < last - first; skip_ += 1 + gap()) {
      rows.push_back({first + static_cast<NodeId>(skip_), node});
    }
    skip_ -= last - first;
  }

 private:
  std::uint64_t gap() {
    constexpr double never = 0x1p62;
    const double length = rate_ > 0 ? random_.exponential() / rate_ : never;
    return static_cast<std::uint64_t>(std::min(length, never));
  }

  double rate_;
  Random& random_;
  std::uint64_t skip_;
};

/// The distance, up to 1, within which two points of the unit square lie with this chance.
double radius_for(double chance) {
  double low = 0, high = 1;
  for (int halving = 0; halving < 60; ++halving) {
    const double r = (low + high) / 2;
    (r * r * (std::numbers::pi - 8 * r / 3 + r * r / 2) < chance ? low : high) = r;
  }
  return low;
}

/// Pairs ends at random, then mends each self-loop or repeat by trading ends with a sound edge.
/// On a few nodes no trade may be left, and the caller starts again.
std::optional<Rows> try_regular(NodeId n, NodeId degree, Random& random, const Control& control) {
  Rows rows = configuration(std::vector<NodeId>(n, degree), random, control), faulty;
  EdgeSet edges(rows.size());
  std::erase_if(rows, [&](EdgeRow row) {
    control.check();
    const bool sound = edges.allows(row.source, row.target);
    sound ? edges.insert(row.source, row.target) : faulty.push_back(row);
    return !sound;
  });
  for (const auto [a, b] : faulty) {
    control.check();
    for (int attempt = 0;; ++attempt) {
      if (attempt == 1000 || rows.empty()) return std::nullopt;
      EdgeRow& other = rows[random.below(static_cast<std::uint32_t>(rows.size()))];
      if (random.bernoulli(0.5)) std::swap(other.source, other.target);
      const auto [c, d] = other;
      if (!edges.allows(a, c) || !edges.allows(b, d) || (a == d && b == c)) continue;
      edges.erase(c, d);
      edges.insert(a, c);
      edges.insert(b, d);
      other = {a, c};
      rows.push_back({b, d});
      break;
    }
  }
  return rows;
}

Rows complement(NodeId n, const Rows& rows, const Control& control) {
  EdgeSet edges(rows.size());
  for (const EdgeRow row : rows) edges.insert(row.source, row.target);
  Rows others;
  for (NodeId b = 0; b < n; ++b) {
    control.check();
    for (NodeId a = 0; a < b; ++a) {
      if (!edges.contains(a, b)) others.push_back({a, b});
    }
  }
  return others;
}

}  // namespace

Rows blocks(std::span<const NodeId> sizes, std::span<const double> within, double between,
            Random& random, const Control& control) {
  double mean = 0, earlier = 0;
  for (std::size_t block = 0; block < sizes.size(); earlier += sizes[block++])
    mean += sizes[block] * (between * earlier + within[block] * sizes[block] / 2);
  Rows rows;
  rows.reserve(static_cast<std::size_t>(mean + 6 * std::sqrt(mean)));
  prefer_huge_pages(rows.data(), rows.capacity() * sizeof(EdgeRow));
  PairPicker across(between, random);
  NodeId first = 0;
  for (std::size_t block = 0; block < sizes.size(); first += sizes[block++]) {
    PairPicker inside(within[block], random);
    for (NodeId node = first; node < first + sizes[block]; ++node) {
      control.check();
      across.offer(node, 0, first, rows);
      inside.offer(node, first, node, rows);
    }
  }
  return rows;
}

Rows barabasi_albert(NodeId n, NodeId m, Random& random, const Control& control) {
  Rows rows;
  rows.reserve(std::size_t{m} * (n - m));
  for (NodeId leaf = 1; leaf <= m; ++leaf) rows.push_back({0, leaf});
  std::vector<NodeId> last_chosen_by(n);
  for (NodeId node = m + 1; node < n; ++node) {
    control.check();
    const auto ends = static_cast<std::uint32_t>(2 * rows.size());
    for (NodeId joined = 0; joined < m;) {
      const std::uint32_t end = random.below(ends);
      const NodeId chosen = end % 2 == 0 ? rows[end / 2].source : rows[end / 2].target;
      if (std::exchange(last_chosen_by[chosen], node) == node) continue;
      rows.push_back({chosen, node});
      ++joined;
    }
  }
  return rows;
}

Rows watts_strogatz(NodeId n, NodeId degree, double rewire, Random& random,
                    const Control& control) {
  Rows rows;
  rows.reserve(std::size_t{n} * degree / 2);
  for (NodeId step = 1; step <= degree / 2; ++step) {
    for (NodeId node = 0; node < n; ++node) {
      control.check();
      rows.push_back({node, (node + step) % n});
    }
  }
  const auto rewire_with = [&](auto strangers) {
    for (auto& [node, other] : rows) {
      control.check();
      if (random.bernoulli(rewire) && strangers.any(node))
        other = strangers.swap(node, other, random);
    }
  };
  if (degree >= 0.75 * n) {
    rewire_with(ListedStrangers(n, degree, control));
  } else {
    rewire_with(GuessedStrangers(n, degree, rows, control));
  }
  return rows;
}

Rows geometric(NodeId n, double chance, Random& random, const Control& control) {
  struct Point {
    double x, y;
    NodeId node;
  };
  // Cells at least one radius wide, so that neighbours lie in the same or in touching cells.
  const double radius = radius_for(chance);
  const auto side = static_cast<std::size_t>(1 / std::max(radius, 1 / std::sqrt(n)));
  const auto band = [&](double at) {
    return std::min(side - 1, static_cast<std::size_t>(at * static_cast<double>(side)));
  };
  std::vector<Point> drawn(n), points(n);
  std::vector<NodeId> starts(side * side + 2);
  for (NodeId node = 0; node < n; ++node) {
    drawn[node] = {random.uniform(), random.uniform(), node};
    ++starts[band(drawn[node].y) * side + band(drawn[node].x) + 2];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (const Point& point : drawn)
    points[starts[band(point.y) * side + band(point.x) + 1]++] = point;
  drawn = std::vector<Point>();
  Rows rows;
  for (NodeId i = 0; i < n; ++i) {
    control.check();
    const Point& a = points[i];
    const std::size_t column = band(a.x), row = band(a.y);
    for (std::size_t near = row; near <= row + 1 && near < side; ++near) {
      const NodeId first = starts[near * side + std::max<std::size_t>(column, 1) - 1];
      const NodeId last = starts[near * side + std::min(column + 2, side)];
      for (NodeId j = std::max(first, i + 1); j < last; ++j) {
        const double dx = a.x - points[j].x, dy = a.y - points[j].y;
        if (dx * dx + dy * dy < radius * radius) rows.push_back({a.node, points[j].node});
      }
    }
  }
  return rows;
}

Rows lattice(NodeId width, NodeId height, const Control& control) {
  Rows rows;
  for (NodeId node = 0; node < width * height; ++node) {
    control.check();
    if (node >= width) rows.push_back({node - width, node});
    if (node % width > 0) rows.push_back({node - 1, node});
  }
  return rows;
}

std::vector<NodeId> power_law_degrees(NodeId n, double exponent, NodeId low, NodeId high,
                                      Random& random, const Control& control) {
  std::vector<double> cumulative;
  double total = 0;
  for (NodeId degree = low; degree <= high; ++degree) {
    control.check();
    total += std::pow(static_cast<double>(degree) / low, -exponent);
    cumulative.push_back(total);
  }
  std::vector<NodeId> degrees(n, low);
  for (NodeId& degree : degrees) {
    control.check();
    // A walk from the low end costs one step for each edge.
    const double drawn = random.uniform() * total;
    while (degree < high && cumulative[degree - low] <= drawn) ++degree;
  }
  return degrees;
}

Rows configuration(std::span<const NodeId> degrees, Random& random, const Control& control) {
  std::vector<NodeId> ends;
  for (NodeId node = 0; node < degrees.size(); ++node) ends.insert(ends.end(), degrees[node], node);
  Rows rows;
  rows.reserve(ends.size() / 2);
  const auto draw = [&] {
    NodeId& drawn = ends[random.below(static_cast<std::uint32_t>(ends.size()))];
    const NodeId node = std::exchange(drawn, ends.back());
    ends.pop_back();
    return node;
  };
  while (ends.size() >= 2) {
    control.check();
    rows.push_back({draw(), draw()});
  }
  return rows;
}

Rows regular(NodeId n, NodeId degree, Random& random, const Control& control) {
  if (2 * degree >= n) return complement(n, regular(n, n - 1 - degree, random, control), control);
  for (;;) {
    if (auto rows = try_regular(n, degree, random, control)) return std::move(*rows);
  }
}

RawNetwork planted_partition(std::span<const NodeId> sizes, double degree, double between,
                             Random& random, const Control& control) {
  std::vector<double> within;
  NodeColumn block{"block", {}};
  for (const NodeId size : sizes) {
    within.push_back(size > 1 ? degree / (size - 1) : 0);
    const std::string name = std::to_string(within.size());
    for (NodeId member = 0; member < size; ++member) block.values.push_back(name);
  }
  RawNetwork raw = numbered_network(static_cast<NodeId>(block.values.size()),
                                    blocks(sizes, within, between, random, control));
  raw.node_columns.push_back(std::move(block));
  return raw;
}

}  // namespace netspread::graphs
