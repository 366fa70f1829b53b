#include "options/job.hpp"

#include <algorithm>
#include <limits>

#include "base/random.hpp"
#include "base/text.hpp"

namespace netspread {

Job::Job(Options options, Control& job_control)
    : Context(job_control), options_(std::move(options)) {
  encoding = tracked("encoding", [](const std::string& name) { return name; });
}

const std::shared_ptr<std::atomic<bool>>& Job::read_mark(const std::string& name) {
  std::shared_ptr<std::atomic<bool>>& mark = read_[name];
  if (!mark) mark = std::make_shared<std::atomic<bool>>(false);
  return mark;
}

std::vector<std::string> Job::peek_all(const std::string& name) const {
  std::vector<std::string> values;
  const auto [first, last] = options_.equal_range(name);
  for (auto entry = first; entry != last; ++entry) values.push_back(entry->second);
  return values;
}

std::vector<std::string> Job::list(const std::string& name) {
  *read_mark(name) = true;
  return peek_all(name);
}

std::optional<std::string> Job::text(const std::string& name) {
  *read_mark(name) = true;
  return peek(name);
}

std::optional<std::string> Job::peek(const std::string& name) const {
  const auto values = peek_all(name);
  if (values.size() > 1) refuse("{} is given more than once; keep one", flag_name(name));
  return values.empty() ? std::nullopt : std::optional(values.front());
}

std::string Job::required(const std::string& name) {
  auto value = text(name);
  if (!value) refuse("{} is missing", name == "network" ? "the network" : flag_name(name));
  return std::move(*value);
}

bool Job::flag(const std::string& name) {
  return choice(name, {"false", "true"}) == "true";
}

std::optional<double> Job::number(const std::string& name) {
  const auto value = text(name);
  return value ? std::optional(parse_number(*value, flag_name(name))) : std::nullopt;
}

std::optional<std::uint64_t> Job::count(const std::string& name, std::uint64_t low,
                                        std::uint64_t high) {
  const auto value = text(name);
  return value ? std::optional(parse_count(*value, flag_name(name), low, high)) : std::nullopt;
}

std::string Job::choice(const std::string& name, const std::vector<std::string>& allowed) {
  std::string value = lower(text(name).value_or(allowed.front()));
  if (std::find(allowed.begin(), allowed.end(), value) == allowed.end()) {
    refuse("{}: {} is not one of {}", flag_name(name), quote(value), join(allowed));
  }
  return value;
}

std::uint64_t Job::seed() {
  if (!has("seed")) record("seed", std::to_string(fresh_seed()));
  return *count("seed", 0, std::numeric_limits<std::int64_t>::max());  // TOML's largest integer
}

void Job::record(const std::string& name, std::string value) {
  options_.erase(name);
  options_.emplace(name, std::move(value));
  *read_mark(name) = true;
}

void Job::assume(const std::string& name, const std::string& value) {
  if (has(name)) return;
  options_.emplace(name, value);
  assumed_.insert(name);
}

void Job::supplement(const std::string& name, const std::string& value) {
  if (!has(name)) *read_mark(name) = true;
  options_.emplace_hint(options_.upper_bound(name), name, value);
  supplements_.emplace(name, value);
}

Options Job::recorded_options() const {
  Options own = options_;
  for (const auto& option : supplements_) {
    if (const auto found = std::ranges::find(own, option); found != own.end()) own.erase(found);
  }
  for (const std::string& name : assumed_) {
    if (!was_read(name)) own.erase(name);
  }
  return own;
}

void Job::refuse_unread() const {
  for (const auto& [name, value] : options_) {
    // A seed is harmless where nothing is random, and scripts pass one to every command.
    if (!was_read(name) && name != "seed" && !assumed_.contains(name)) {
      refuse("{} has no effect with these options; leave it out", flag_name(name));
    }
  }
}

void Job::adopt(const Job& other) {
  for (const auto& [name, read] : other.read_) {
    if (*read) *read_mark(name) = true;
  }
  for (const std::string& note : other.warnings.lines()) warnings.add("{}", note);
  inputs.insert(inputs.end(), other.inputs.begin(), other.inputs.end());
  drawn_once.insert(other.drawn_once.begin(), other.drawn_once.end());
  columns_used.insert(other.columns_used.begin(), other.columns_used.end());
}

}  // namespace netspread
