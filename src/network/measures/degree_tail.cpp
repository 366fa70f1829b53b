// Sorts a degree distribution into the classes of [Castellini2007] by maximum likelihood.
//
// Each class is a law on the degrees from the tail's start to nodes - 1, whose logarithm is linear
// in one or two of ln k, k and k^2. The likelihood is then concave, and Newton's method finds its
// peak. The tail starts at the median degree and moves up until the best law passes a
// Kolmogorov-Smirnov check, so that it keeps as many nodes as the data allow. The cost is
// independent of the network's size, but for passes over the counts.
#include "network/measures/degree_tail.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace netspread {
namespace {

constexpr NodeId smallest_tail = 50;
constexpr std::size_t fewest_tail_degrees = 4;
constexpr double bic_margin = 4;        // odds of about 7 to 1
constexpr double largest_misfit = 0.6;  // the Kolmogorov-Smirnov distance, times sqrt(nodes)

enum class TailTerm { none, logarithm, linear, square };
using TermPair = std::array<double, 2>;

struct TailClass {
  const char* name;
  std::array<TailTerm, 2> terms;
};

constexpr TailClass tail_classes[] = {
    {"scale-free", {TailTerm::logarithm, TailTerm::none}},
    {"broad-scale", {TailTerm::logarithm, TailTerm::linear}},
    {"exponential", {TailTerm::linear, TailTerm::none}},
    {"single-scale", {TailTerm::linear, TailTerm::square}},
};

/// A range of degrees that counts as its middle. Far out, each is 0.5% wide.
struct DegreeBin {
  double degree, width, nodes;
};

struct TailData {
  TailData(const std::vector<NodeId>& counts, ArcId start, NodeId node_count) : first(start) {
    for (std::uint64_t low = start, high = 0; low < node_count; low = high) {
      high = std::min<std::uint64_t>(node_count, low + 1 + (low - start) / 200);
      double inside = 0;
      for (auto k = low; k < high && k < counts.size(); ++k) inside += counts[k];
      bins.push_back(
          {static_cast<double>(low + high - 1) / 2, static_cast<double>(high - low), inside});
      nodes += inside;
      excess += inside * (bins.back().degree - first);
    }
    excess /= nodes;
  }

  /// Shifted and scaled, so that Newton's equations are well conditioned.
  double term(TailTerm kind, double degree) const {
    const double x = (degree - first) / excess;
    if (kind == TailTerm::logarithm) return std::log(degree / first);
    return kind == TailTerm::linear ? x : kind == TailTerm::square ? x * x : 0;
  }

  double first;
  double nodes = 0;
  double excess = 0;  // the mean of degree - first
  std::vector<DegreeBin> bins;
};

/// The law exp(-slopes . terms), moved to the peak of its likelihood.
class TailLaw {
 public:
  TailLaw(const TailData& data, const TailClass& kind) : data_(data), kind_(kind) {
    for (const DegreeBin& bin : data.bins) {
      terms_.push_back(
          {data.term(kind.terms[0], bin.degree), data.term(kind.terms[1], bin.degree)});
      for (const int i : {0, 1}) observed_[i] += terms_.back()[i] * bin.nodes / data.nodes;
    }
    chances_.resize(terms_.size());
    // The start is an exponential of the right mean, or for a pure power law Hill's estimate.
    const bool pure = kind.terms[0] == TailTerm::logarithm && kind.terms[1] == TailTerm::none;
    slopes_[kind.terms[1] == TailTerm::linear ? 1 : 0] = pure ? 1 + 1 / observed_[0] : 1;
    likelihood_ = evaluate(slopes_);
    for (int round = 0; round < 200 && improve();) ++round;
    evaluate(slopes_);
  }

  /// Nothing if the peak is no law of this class, such as a cut-off that rises.
  std::optional<TailFit> fit() const {
    const bool two_terms = kind_.terms[1] != TailTerm::none;
    TailFit fit{kind_.name};
    fit.log_likelihood = likelihood_ * data_.nodes;
    fit.bic = (two_terms ? 2 : 1) * std::log(data_.nodes) - 2 * fit.log_likelihood;
    if (kind_.terms[0] == TailTerm::logarithm) {
      fit.exponent = slopes_[0];
      if (two_terms) fit.decay = slopes_[1] / data_.excess;
    } else {
      if (two_terms) fit.curvature = slopes_[1] / (data_.excess * data_.excess);
      fit.decay = slopes_[0] / data_.excess - 2 * fit.curvature.value_or(0) * data_.first;
    }
    const double least_exponent = two_terms ? 0 : 1;
    if (slopes_[two_terms ? 1 : 0] <= 0 || fit.exponent.value_or(2) <= least_exponent) return {};
    return fit;
  }

  double misfit() const {
    double gap = 0, widest = 0;
    for (std::size_t i = 0; i < chances_.size(); ++i) {
      gap += chances_[i] - data_.bins[i].nodes / data_.nodes;
      widest = std::max(widest, std::abs(gap));
    }
    return widest * std::sqrt(data_.nodes);
  }

 private:
  /// Fills chances_, and returns the log-likelihood of a node.
  double evaluate(const TermPair& slopes) {
    const auto energy = [&](const TermPair& at) { return slopes[0] * at[0] + slopes[1] * at[1]; };
    double lowest = HUGE_VAL, total = 0;
    for (const TermPair& at : terms_) lowest = std::min(lowest, energy(at));
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      total += chances_[i] = data_.bins[i].width * std::exp(lowest - energy(terms_[i]));
    }
    for (double& chance : chances_) chance /= total;
    return lowest - energy(observed_) - std::log(total);
  }

  /// One step of Newton's method, halved until it gains. False at the peak.
  bool improve() {
    TermPair mean{};
    double aa = 0, ab = 0, bb = kind_.terms[1] == TailTerm::none ? 1 : 0;
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      for (const int j : {0, 1}) mean[j] += chances_[i] * terms_[i][j];
    }
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      const double a = terms_[i][0] - mean[0], b = terms_[i][1] - mean[1];
      aa += chances_[i] * a * a;
      ab += chances_[i] * a * b;
      bb += chances_[i] * b * b;
    }
    const double rise[] = {mean[0] - observed_[0], mean[1] - observed_[1]};
    const double determinant = aa * bb - ab * ab;
    if (!(determinant > 0)) return false;
    TermPair step{(bb * rise[0] - ab * rise[1]) / determinant,
                  (aa * rise[1] - ab * rise[0]) / determinant};
    if ((step[0] * rise[0] + step[1] * rise[1]) * data_.nodes < 1e-7) return false;
    for (int halving = 0; halving < 60; ++halving, step = {step[0] / 2, step[1] / 2}) {
      const TermPair tried{slopes_[0] + step[0], slopes_[1] + step[1]};
      if (const double likelihood = evaluate(tried); likelihood > likelihood_) {
        slopes_ = tried;
        likelihood_ = likelihood;
        return true;
      }
    }
    return false;
  }

  const TailData& data_;
  const TailClass& kind_;
  std::vector<TermPair> terms_;
  std::vector<double> chances_;
  TermPair observed_{}, slopes_{};
  double likelihood_ = 0;
};

/// Nothing if the best law does not describe this tail.
std::optional<DegreeTail> judge_tail(const TailData& data) {
  DegreeTail tail{.min_degree = static_cast<ArcId>(data.first),
                  .nodes = static_cast<NodeId>(data.nodes)};
  double best_bic = HUGE_VAL, misfit = HUGE_VAL;
  for (const TailClass& kind : tail_classes) {
    const TailLaw law(data, kind);
    const auto fit = law.fit();
    if (!fit) continue;
    tail.fits.push_back(*fit);
    if (fit->bic < best_bic) misfit = law.misfit();
    best_bic = std::min(best_bic, fit->bic);
  }
  if (misfit > largest_misfit) return std::nullopt;
  std::ranges::sort(tail.fits, {}, &TailFit::bic);
  if (tail.fits.size() > 1 && tail.fits[1].bic - best_bic < bic_margin) {
    tail.reason =
        fmt::format("{} and {} fit about equally well", tail.fits[0].name, tail.fits[1].name);
  } else {
    tail.verdict = tail.fits[0].name;
    tail.reason = fmt::format("the best fit to the degrees from {} up", tail.min_degree);
  }
  return tail;
}

}  // namespace

DegreeTail classify_degree_tail(const std::vector<NodeId>& counts) {
  const NodeId node_count = std::accumulate(counts.begin(), counts.end(), NodeId{0});
  const NodeId linked = node_count - counts[0];
  if (linked < smallest_tail) return {.reason = "there are too few nodes with edges to tell"};
  std::vector<ArcId> degrees;  // those that occur, from the median up
  NodeId left = linked, below = 0;
  for (ArcId degree = 1; degree < counts.size(); ++degree) {
    below += counts[degree];
    if (2 * below < linked) left -= counts[degree];
    if (2 * below >= linked && counts[degree] > 0) degrees.push_back(degree);
  }
  if (degrees.size() < fewest_tail_degrees) {
    if (degrees.back() > 2 * degrees.front()) return {.reason = "too few degrees occur to tell"};
    return {"single-scale", fmt::format("no degree is above {}, and the median is {}",
                                        degrees.back(), degrees.front())};
  }
  if (left < smallest_tail) return {.reason = "there are too few nodes in the tail to tell"};
  double next_size = left;
  for (std::size_t i = 0; i + fewest_tail_degrees <= degrees.size() && left >= smallest_tail;
       left -= counts[degrees[i++]]) {
    if (left > next_size) continue;
    next_size = 0.8 * left;
    if (auto tail = judge_tail(TailData(counts, degrees[i], node_count))) return std::move(*tail);
  }
  return {.reason = "none of the four laws fits"};
}

}  // namespace netspread
