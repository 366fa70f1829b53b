// One description of a problem. The command line, scenario files and Python all fill Options, and
// the readers in this folder turn them into the typed values that the rest of the library takes.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "base/context.hpp"
#include "base/control.hpp"
#include "base/error.hpp"
#include "options/memory.hpp"
#include "options/option.hpp"

namespace netspread {

/// One command at work. It notes which options were read, so that none is silently ignored.
class Job : public Context {
 public:
  Job(Options options, Control& job_control);

  /// These don't count as reading the option.
  std::vector<std::string> peek_all(const std::string& name) const;
  std::optional<std::string> peek(const std::string& name) const;
  bool has(const std::string& name) const { return options_.contains(name); }

  std::optional<std::string> text(const std::string& name);
  std::string required(const std::string& name);
  std::vector<std::string> list(const std::string& name);
  bool flag(const std::string& name);
  std::optional<double> number(const std::string& name);
  std::optional<std::uint64_t> count(const std::string& name, std::uint64_t low,
                                     std::uint64_t high);
  /// One of `allowed`, the first by default.
  std::string choice(const std::string& name, const std::vector<std::string>& allowed);

  /// An option that counts as read only once its value is used.
  template <typename Parse>
  auto tracked(const std::string& name, Parse parse) {
    const std::optional<std::string> given = peek(name);
    return Tracked(given ? std::optional(parse(*given)) : std::nullopt, read_mark(name));
  }

  /// What an option names in memory; null if it is absent, or names a file.
  template <typename Value>
  Value* held(const std::string& name) const {
    const HeldValue* found = find_held(memory, name, peek(name).value_or(""));
    return found == nullptr ? nullptr : std::get<Value*>(*found);
  }

  /// The given seed, or a fresh one that is then recorded among the options.
  std::uint64_t seed() override;
  bool used_seed() const { return was_read("seed"); }

  /// Replaces an option by what it came to mean, so that the record repeats this very job.
  void record(const std::string& name, std::string value);
  const Options& options() const { return options_; }

  /// Gives an absent option a value. It need not be read, and is part of the record only if it is.
  void assume(const std::string& name, const std::string& value);

  /// Adds an option that follows from another. It need not be read, and is no part of the record.
  void supplement(const std::string& name, const std::string& value);
  Options recorded_options() const;

  /// Refuses options that nothing has read. Call it before any long work.
  void refuse_unread() const;
  /// Takes over what another job with the same options has read and noticed.
  void adopt(const Job& other);

  const Memory* memory = nullptr;
  std::string defaults;  // the earlier version whose defaults hold; see migration.hpp

 private:
  bool was_read(const std::string& name) const { return read_.contains(name) && *read_.at(name); }
  const std::shared_ptr<std::atomic<bool>>& read_mark(const std::string& name);

  Options options_, supplements_;
  std::set<std::string> assumed_;
  std::map<std::string, std::shared_ptr<std::atomic<bool>>> read_;
};

}  // namespace netspread
