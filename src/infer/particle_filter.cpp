#include "infer/particle_filter.hpp"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <numeric>

#include "base/memory.hpp"
#include "infer/diagnostics.hpp"
#include "simulate/engines/lanes/word.hpp"
#include "simulate/fixed_clock.hpp"

namespace netspread {
namespace {

using NoPromotion = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

double log_gamma(double x) {  // std::lgamma() is not thread-safe.
  return boost::math::lgamma(x, NoPromotion());
}

/// The chance that a Poisson or negative binomial count is below a bound, and that it is not.
std::pair<double, double> count_tails(double bound, double mean, double dispersion) {
  if (bound == 0) return {0, 1};
  if (mean == 0) return {1, 0};
  if (dispersion > 1e8)
    return {boost::math::gamma_q(bound, mean, NoPromotion()),
            boost::math::gamma_p(bound, mean, NoPromotion())};
  const double share = mean / (mean + dispersion);
  return {boost::math::ibetac(bound, dispersion, share, NoPromotion()),
          boost::math::ibeta(bound, dispersion, share, NoPromotion())};
}

/// That of a Poisson count at its own mean.
double highest_log_chance(double count) {
  return count > 0 ? count * std::log(count) - count - log_gamma(count + 1) : 0;
}

/// By Ahrens and Dieter's reduction of a large mean.
double draw_poisson(double mean, Random& random) {
  double count = 0;
  while (mean > 30) {
    const double arrivals = std::floor(mean - 4 * std::sqrt(mean));
    const double time = random.gamma(arrivals);
    if (time >= mean) continue;  // It has a chance below 1e-4, and this serves only a picture.
    count += arrivals;
    mean -= time;
  }
  for (mean -= random.exponential(); mean > 0; ++count) mean -= random.exponential();
  return count;
}

}  // namespace

/// The true numbers and the ancestors of all particles, at each row.
struct ParticleFilter::Trace {
  std::vector<std::vector<double>> numbers, weights;  // those before the row is seen
  std::vector<std::vector<std::uint32_t>> ancestors;
  std::vector<double> surprise;
};

ParticleFilter::ParticleFilter(const OpenPlan& open, const CaseCurve& curve, const Control& control)
    : open_(open), curve_(curve), control_(control), ceilings_(curve.rows.size() + 1) {
  methods::case_curve.require(traits_of(open.plan));
  const bool in_steps = open.plan.process.time == Time::discrete;
  Plan plan = open.plan;
  plan.detail = Detail::outcomes;
  engine_ = engine_named(in_steps ? "lanes" : "events");
  simulator_.load(std::move(plan), engine_);
  set_particles(in_steps ? lanes::lane_count : 128);
  for (std::size_t row = curve.rows.size(); row-- > 0;)
    ceilings_[row] = ceilings_[row + 1] + highest_log_chance(curve.rows[row].count);
  list_stops();
}

void ParticleFilter::set_particles(std::uint32_t count) {
  count_ = count;
  // Runs can't move between blocks of lanes, so further blocks are filters of their own.
  width_ = open_.plan.process.time == Time::discrete ? lanes::lane_count : count;
  simulator_.set_runs(width_);
  const double bytes = chain_count * paused_bytes(*engine_, simulator_.plan());
  if (bytes <= 0.8 * memory_limit()) return;
  refuse(
      "the particle filter would need {:.1f} GB here, and only {:.1f} GB can be spared; fit a "
      "part of the network",
      bytes / 1e9, 0.8 * memory_limit() / 1e9);
}

/// With a delay, the entries of each step are followed by themselves. In continuous time, those of
/// a piece that is short beside the delay's spread count as made in its middle; a fixed delay is
/// exact, as the pieces end where it would change the row.
std::vector<double> ParticleFilter::stop_times() const {
  const bool in_steps = open_.plan.process.time == Time::discrete;
  const std::optional<Distribution>& delay = curve_.delay;
  const bool shifts = delay && delay->is_fixed();
  const double piece = !delay || shifts ? HUGE_VAL
                       : in_steps       ? 1
                                        : (delay->quantile(0.75) - delay->quantile(0.25)) / 4;
  const FixedClock clock(open_.plan);  // 0.3 - 0.1 is just below 0.2
  std::vector<double> times;
  double from = 0;
  for (const CaseCurve::Row& row : curve_.rows) {
    const double length = row.time - from,
                 pieces = std::min(std::ceil(length / piece), in_steps ? HUGE_VAL : 32);
    if (static_cast<double>(times.size()) + pieces > 1e6)
      refuse("--report-delay: the curve has over a million steps; use longer ones");
    for (int done = 1; done < pieces; ++done) times.push_back(from + length / pieces * done);
    if (shifts && row.time > delay->mean())
      times.push_back(std::min(clock.add(0, row.time - delay->mean()), row.time));
    times.push_back(row.time);
    from = row.time;
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

void ParticleFilter::list_stops() {
  const std::vector<CaseCurve::Row>& rows = curve_.rows;
  std::size_t row = 0;
  for (const double time : stop_times()) {
    // In steps, this also rounds the delay.
    const double entry = (time + (stops_.empty() ? 0 : stops_.back().time)) / 2;
    Stop stop{time, row, time == rows[row].time, {}};
    double left = 1;
    for (std::size_t later = row; later < rows.size() && left > 1e-9; ++later) {
      const double beyond = curve_.delay ? curve_.delay->survival(rows[later].time - entry) : 0;
      stop.shares.push_back(std::exchange(left, beyond) - beyond);
    }
    pending_rows_ = std::max(pending_rows_, stop.shares.size());
    row += stop.is_row ? 1 : 0;
    stops_.push_back(std::move(stop));
  }
}

PausedRuns ParticleFilter::prepare(const Tuple& values) {
  reported_ = curve_.unknown_reported ? values[*curve_.unknown_reported] : curve_.reported;
  dispersion_ = curve_.unknown_dispersion ? values[*curve_.unknown_dispersion] : curve_.dispersion;
  simulator_.set_problem(open_.at(values));
  return {simulator_.plan(), simulator_.prepare(control_), PausedRuns::Threads::one};
}

double ParticleFilter::at(const Tuple& values, Random& random, double needed) {
  PausedRuns runs = prepare(values);
  std::vector<double> estimates(count_ / width_);
  for (double& each : estimates)
    each = follow(runs, random, needed - (estimates.size() > 1 ? 15 : 0), nullptr);
  const double top = std::ranges::max(estimates);
  double sum = 0;
  for (const double each : estimates) sum += std::exp(each - top);
  return std::isinf(top) ? top : top + std::log(sum / static_cast<double>(estimates.size()));
}

void ParticleFilter::collect(const PausedRuns& runs, const Stop& stop) {
  for (std::uint32_t particle = 0; particle < width_; ++particle) {
    double* pending = &pending_[particle * pending_rows_];
    if (curve_.counts_present) {
      pending[0] = runs.present(curve_.quantity, particle);
      continue;
    }
    const std::uint64_t entered = runs.entered(curve_.quantity, particle);
    const auto entries = static_cast<double>(entered - std::exchange(entered_[particle], entered));
    for (std::size_t i = 0; entries > 0 && i < stop.shares.size(); ++i)
      pending[(stop.row + i) % pending_rows_] += entries * stop.shares[i];
  }
}

/// But for the terms that don't depend on the mean.
double ParticleFilter::log_chance(double count, double mean) const {
  const double of_count = count > 0 ? count * std::log(mean) : 0;
  if (std::isinf(dispersion_)) return of_count - mean;
  return of_count - (count + dispersion_) * std::log1p(mean / dispersion_);
}

/// Returns the row's log-likelihood given those before. The weights add up to 1.
double ParticleFilter::weigh(std::size_t row) {
  const double count = curve_.rows[row].count;
  if (std::isnan(count)) return 0;
  std::vector<double> logs(width_, -HUGE_VAL);
  for (std::uint32_t particle = 0; particle < width_; ++particle) {
    if (weights_[particle] > 0)
      logs[particle] =
          log_chance(count, reported_ * pending_[particle * pending_rows_ + row % pending_rows_]);
  }
  const double top = std::ranges::max(logs);
  if (std::isinf(top)) return top;
  double sum = 0;
  for (std::uint32_t particle = 0; particle < width_; ++particle)
    sum += weights_[particle] *= std::exp(logs[particle] - top);
  for (double& weight : weights_) weight /= sum;
  const double spread =
      std::isinf(dispersion_)
          ? 0
          : log_gamma(count + dispersion_) - log_gamma(dispersion_) - count * std::log(dispersion_);
  return top + std::log(sum) + spread - log_gamma(count + 1);
}

/// Systematic resampling, in which those that survive keep their places.
void ParticleFilter::resample(PausedRuns& runs, Random& random) {
  std::vector<std::uint32_t> copies, vacant;
  double ahead = random.uniform();
  for (std::uint32_t particle = 0; particle < width_; ++particle) {
    ahead -= weights_[particle] * width_;
    const double heirs = std::max(std::ceil(-ahead), 0.0);
    ahead += heirs;
    if (heirs == 0) vacant.push_back(particle);
    copies.insert(copies.end(), static_cast<std::size_t>(std::max(heirs - 1, 0.0)), particle);
  }
  for (std::size_t i = 0; i < std::min(vacant.size(), copies.size()); ++i) {
    ancestors_[vacant[i]] = copies[i];
    entered_[vacant[i]] = entered_[copies[i]];
    std::copy_n(&pending_[copies[i] * pending_rows_], pending_rows_,
                &pending_[vacant[i] * pending_rows_]);
  }
  runs.resample(ancestors_, control_);
  std::ranges::fill(weights_, 1.0 / width_);
}

double ParticleFilter::follow(PausedRuns& runs, Random& random, double needed, Trace* trace) {
  simulator_.set_seed(random.next());
  runs.start(control_);
  weights_.assign(width_, 1.0 / width_);
  pending_.assign(width_ * pending_rows_, 0);
  entered_.resize(width_);
  ancestors_.resize(width_);
  for (std::uint32_t particle = 0; particle < width_; ++particle)
    entered_[particle] = runs.entered(curve_.quantity, particle);
  double sum = 0;
  for (const Stop& stop : stops_) {
    if (stop.time > 0) runs.advance(stop.time, control_);
    collect(runs, stop);
    if (!stop.is_row) continue;
    furthest_ = std::max(furthest_, stop.row);
    if (trace != nullptr) trace->weights.push_back(weights_);
    const double own = weigh(stop.row);
    sum += own;
    if (!(sum + ceilings_[stop.row + 1] > needed)) return -HUGE_VAL;
    if (trace != nullptr) trace->numbers.emplace_back(width_);
    for (std::uint32_t particle = 0; particle < width_; ++particle) {
      const double number =
          std::exchange(pending_[particle * pending_rows_ + stop.row % pending_rows_], 0);
      if (trace != nullptr) trace->numbers.back()[particle] = number;
    }
    std::iota(ancestors_.begin(), ancestors_.end(), 0);
    const double effective =
        1 / std::inner_product(weights_.begin(), weights_.end(), weights_.begin(), 0.0);
    if (&stop == &stops_.back() ? trace != nullptr : effective < 0.6 * width_)
      resample(runs, random);
    if (trace == nullptr) continue;
    trace->ancestors.push_back(ancestors_);
    trace->surprise.push_back(ceilings_[stop.row] - ceilings_[stop.row + 1] - own);
  }
  return sum;
}

double ParticleFilter::draw_count(double number, Random& random) const {
  const double noise = std::isinf(dispersion_) ? 1 : random.gamma(dispersion_) / dispersion_;
  return draw_poisson(reported_ * number * noise, random);
}

void ParticleFilter::predict_row(const Trace& trace, std::size_t row, RowReading& reading,
                                 std::size_t draws, Random& random) const {
  std::map<double, double> chances;  // of each true number
  for (std::uint32_t particle = 0; particle < width_; ++particle)
    chances[trace.numbers[row][particle]] += trace.weights[row][particle];
  const double count = curve_.rows[row].count;
  double due = random.uniform();  // a systematic sample
  for (const auto& [number, chance] : chances) {
    due += chance * static_cast<double>(draws);
    while (static_cast<double>(reading.ahead.size() + 1) <= due)
      reading.ahead.push_back(draw_count(number, random));
    if (std::isnan(count) || chance == 0) continue;
    reading.at_most += chance * count_tails(count + 1, reported_ * number, dispersion_).first;
    reading.at_least += chance * count_tails(count, reported_ * number, dispersion_).second;
  }
}

ParticleFilter::Reading ParticleFilter::read(const Tuple& values, std::size_t draws,
                                             Random& random) {
  Trace trace;
  PausedRuns runs = prepare(values);
  if (std::isinf(follow(runs, random, -HUGE_VAL, &trace))) return {};
  Reading reading(curve_.rows.size());
  for (std::size_t draw = 0; draw < draws; ++draw) {
    std::uint32_t particle = random.below(width_);
    for (std::size_t row = reading.size(); row-- > 0;) {
      particle = trace.ancestors[row][particle];
      reading[row].given_all.push_back(draw_count(trace.numbers[row][particle], random));
    }
  }
  for (std::size_t row = 0; row < reading.size(); ++row) {
    reading[row].surprise = trace.surprise[row];
    predict_row(trace, row, reading[row], draws, random);
  }
  return reading;
}

std::string ParticleFilter::obstacle() const {
  const CaseCurve::Row& row = curve_.rows[furthest_];
  const char* late = curve_.counts_present ? ""
                     : curve_.delay        ? "reports at other delays, or for "
                                           : "late reports with --report-delay, or for ";
  return fmt::format(
      "{}, line {}: no run had any {} at time {}, where the count is {}. Check the times, --count "
      "and --infect; or allow for {}infection from outside",
      curve_.file, row.line,
      curve_.counts_present ? "node in " + curve_.name : "new " + curve_.name, row.time, row.count,
      late);
}

}  // namespace netspread
