#include "study/dispatcher.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace netspread {
namespace {

constexpr double bundle_seconds = 0.2;
constexpr double largest_bundle = 1000;

/// Only the balance of the work depends on this being right.
std::uint32_t likely_runs(const Options& options) {
  const auto given = options.find("runs");
  const auto runs = given == options.end() ? std::nullopt : to_number(given->second);
  return static_cast<std::uint32_t>(std::clamp<double>(runs.value_or(1000), 1, max_runs));
}

}  // namespace

Dispatcher::Dispatcher(const Study& study, Journal& journal, Crew crew, Control& control)
    : study_(study), journal_(journal), crew_(crew), control_(control), order_(study) {
  for (auto& [point, share] : journal.load_partials()) {
    if (journal.has(point)) continue;
    const std::vector<RunRange> gaps = share.gaps();
    split(point).waiting.assign(gaps.begin(), gaps.end());
    split(point).done = std::move(share);
  }
  const Point points = study.point_count();
  for (Point point = 0; point < points; ++point) {
    unbegun_ += journal.has(point) || splits_.contains(point) ? 0 : 1;
  }
  control.begin("Running the study", points);
  control.advance(journal.successes());
}

Dispatcher::Split& Dispatcher::split(Point point) {
  const auto [entry, fresh] = splits_.try_emplace(point);
  if (fresh) {
    entry->second.runs = likely_runs(study_.options_at(point));
    entry->second.save_after = Clock::now();
  }
  return entry->second;
}

std::optional<Point> Dispatcher::take_point() {
  if (unbegun_ == 0) return std::nullopt;
  --unbegun_;
  if (!handed_back_.empty()) {
    const Point point = handed_back_.front();
    handed_back_.pop_front();
    return point;
  }
  for (;;) {
    const Point point = order_[turn_++];
    if (!journal_.has(point) && !splits_.contains(point)) return point;
  }
}

/// The longer a point has taken, the less often it is saved.
double Dispatcher::slice_seconds(const Split& part) const {
  return std::clamp(part.seconds / 4, crew_.seconds, 30 * crew_.seconds);
}

std::optional<Task> Dispatcher::next_range() {
  for (auto& [point, part] : splits_) {
    if (part.waiting.empty()) {
      if (part.finishing || !study_.is_sweep() || !part.done.gaps().empty()) continue;
      part.finishing = true;
      return Task{{point}, {0, 0}, std::move(part.done), slice_seconds(part)};
    }
    double left = static_cast<double>(unbegun_) * part.runs;
    for (const RunRange& each : part.waiting) {
      left += std::min(each.end, part.runs) - std::min(each.first, part.runs);
    }
    const double size =
        std::ceil(std::max(left / 2, part.runs / 16.0) / static_cast<double>(crew_.workers));
    RunRange range = part.waiting.front();
    // A single scenario is always cut, as a worker with all of it would make the result itself.
    const bool cut = crew_.workers > 1 || !study_.is_sweep();
    const double end = std::min(range.end, part.runs + (range == RunRange() ? 1 : 0));
    if (cut && range.first + size < end) {
      range.end = part.waiting.front().first = range.first + static_cast<std::uint32_t>(size);
    } else {
      part.waiting.pop_front();
    }
    return Task{{point}, range, {}, slice_seconds(part)};
  }
  return std::nullopt;
}

bool Dispatcher::worth_splitting() const {
  return study_.command == "simulate" && crew_.workers > 1 && unbegun_ < 2 * crew_.workers &&
         seconds_per_point_.value_or(HUGE_VAL) > bundle_seconds;
}

std::size_t Dispatcher::bundle_size() const {
  if (!crew_.remote) return 1;
  const double timely = bundle_seconds / seconds_per_point_.value_or(HUGE_VAL);
  const double wanted =
      std::max(static_cast<double>(crew_.threads), std::min(timely, largest_bundle));
  return std::max<std::size_t>(
      1, std::min(static_cast<std::size_t>(wanted), unbegun_ / (2 * crew_.workers)));
}

std::optional<Task> Dispatcher::next_points() {
  Task task{{}, {}, {}, crew_.seconds};
  if (!suspects_.empty()) {
    task.points = {suspects_.front()};
    suspects_.pop_front();
    return task;
  }
  if (unbegun_ == 0 || (!study_.is_sweep() && study_.command != "simulate")) return std::nullopt;
  if (!study_.is_sweep() || worth_splitting()) {
    split(*take_point()).waiting.emplace_back();
    return next_range();
  }
  for (std::size_t left = bundle_size(); left > 0; --left) task.points.push_back(*take_point());
  return task;
}

std::pair<Dispatcher::Ticket, Task> Dispatcher::issue(Task task) {
  pending_[++tickets_] = {task.points, task.range};
  return {tickets_, std::move(task)};
}

std::optional<std::pair<Dispatcher::Ticket, Task>> Dispatcher::next() {
  control_.check();
  if (halted_) return std::nullopt;
  std::optional<Task> task = next_range();
  if (!task) task = next_points();
  if (!task) return std::nullopt;
  return issue(std::move(*task));
}

std::pair<Dispatcher::Ticket, Task> Dispatcher::next_for_self() {
  Split& part = split(0);
  const std::vector<RunRange> gaps = part.done.gaps();
  const RunRange range = gaps.empty() ? RunRange{0, 0} : gaps.front();
  return issue(
      {{0}, range, gaps.empty() ? std::move(part.done) : PartialEnsemble(), slice_seconds(part)});
}

void Dispatcher::add_share(Point point, RunRange asked, PartialEnsemble share, double seconds) {
  Split& part = split(point);
  const RunRange done = share.parts.at(0).range;
  if (done.end < asked.end) part.waiting.push_front({done.end, asked.end});
  part.done.merge(std::move(share));
  part.seconds += seconds;
  if (!study_.is_sweep()) {
    const double runs = std::min(done.end, part.runs) - std::min(done.first, part.runs);
    control_.advance(runs / part.runs);
  }
  const Clock::time_point start = Clock::now();
  if (part.seconds < crew_.seconds || (crew_.seconds > 0 && start < part.save_after)) return;
  journal_.save_partial(point, part.done);
  part.save_after = start + 30 * (Clock::now() - start);
}

void Dispatcher::settle(Point point, PointResult result) {
  if (!study_.is_sweep()) {  // It is done here, or failed elsewhere and will be tried here.
    halted_ = true;
    return;
  }
  splits_.erase(point);
  journal_.add(point, std::move(result));
  control_.advance();
}

void Dispatcher::accept(Ticket ticket, Reply reply) {
  const Pending task = std::move(pending_.at(ticket));
  pending_.erase(ticket);
  double begun = 0;
  for (std::size_t i = 0; i < task.points.size(); ++i) {
    const Point point = task.points[i];
    Attempt& attempt = reply.attempts.at(i);
    if (journal_.has(point)) continue;  // Another of its ranges failed.
    for (const InputFile& input : attempt.inputs) journal_.add_input(input);
    if (attempt.result) {
      settle(point, std::move(*attempt.result));
    } else if (!attempt.share.parts.empty()) {
      add_share(point, task.range, std::move(attempt.share), reply.seconds);
    } else {
      handed_back_.push_back(point);
      ++unbegun_;
      continue;
    }
    ++begun;
  }
  if (task.range == RunRange() && begun > 0) seconds_per_point_ = reply.seconds / begun;
}

void Dispatcher::lose(Ticket ticket, const std::string& cause) {
  const Pending task = std::move(pending_.at(ticket));
  pending_.erase(ticket);
  if (task.points.size() > 1) {
    suspects_.insert(suspects_.end(), task.points.begin(), task.points.end());
  } else if (!study_.is_sweep()) {
    throw std::runtime_error(cause);
  } else if (!journal_.has(task.points[0])) {
    settle(task.points[0], PointResult{cause});
  }
}

}  // namespace netspread
