#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "netspread/errors.hpp"

namespace netspread {

/// Refuses bad input. Say where it is, what is wrong and how to mend it.
template <typename... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args) {
  throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

/// Things that the user should know, but that don't stop the work. Not thread-safe.
class Warnings {
 public:
  template <typename... Args>
  void add(fmt::format_string<Args...> message, Args&&... args) {
    std::string line = fmt::format(message, std::forward<Args>(args)...);
    if (std::find(lines_.begin(), lines_.end(), line) == lines_.end()) {
      lines_.push_back(std::move(line));
    }
  }
  const std::vector<std::string>& lines() const { return lines_; }

 private:
  std::vector<std::string> lines_;
};

}  // namespace netspread
