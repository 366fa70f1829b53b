// What any piece of work needs beside its inputs: progress, cancelling, notes and a seed.
#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <tuple>
#include "base/control.hpp"
#include "base/error.hpp"

namespace netspread {

/// A file that was read, so that a record can tell later whether it has changed.
struct InputFile {
  std::string option;     // the option that named it
  std::string path;       // as written there
  std::string checksum;   // of the bytes as stored
  std::string read_from;  // the working folder then, which Python may leave before it saves
};

/// Something that is drawn once for all runs, so that intervals over runs leave out its variation.
struct FixedDraw {
  std::string law;
  std::uint64_t seed = 0;

  bool operator==(const FixedDraw&) const = default;
  auto fields() { return std::tie(law, seed); }
};

/// By what was drawn: "network", "split profile" or a parameter's name.
using FixedDraws = std::map<std::string, FixedDraw>;

/// A value that the user may have given, but that only some work has a use for. Whoever supplied it
/// learns whether it was used, and can refuse it if not.
template <typename Value>
class Tracked {
 public:
  Tracked() = default;
  Tracked(std::optional<Value> value, std::shared_ptr<std::atomic<bool>> used)
      : value_(std::move(value)), used_(std::move(used)) {}

  bool given() const { return value_.has_value(); }
  /// Of one that is given. It does not count as a use.
  const Value& peek() const { return value_.value(); }
  const std::optional<Value>& use() const {
    if (used_) *used_ = true;
    return value_;
  }

 private:
  std::optional<Value> value_;
  std::shared_ptr<std::atomic<bool>> used_;
};

/// What work has noticed, read and drawn.
struct Provenance {
  Warnings warnings;
  std::vector<InputFile> inputs;
  FixedDraws drawn_once;
  std::set<std::string> columns_used;  // of the nodes, in lower case
};

/// Only `control` may be used from several threads.
class Context : public Provenance {
 public:
  explicit Context(Control& work_control, std::uint64_t seed = 0)
      : control(work_control), seed_(seed) {}
  virtual ~Context() = default;

  /// Ask only in order to draw, as a result records its seed only if it depends on it.
  virtual std::uint64_t seed() { return seed_; }

  Control& control;
  Tracked<std::string> encoding;  // the code page of files that aren't Unicode

 private:
  std::uint64_t seed_;
};

}  // namespace netspread
