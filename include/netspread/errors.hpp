#pragma once

#include <stdexcept>

namespace netspread {

/// A file or an option is wrong. The message names it, the cause and the fix.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The work was cancelled before it finished, and nothing was written.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

}  // namespace netspread
