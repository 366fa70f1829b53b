#pragma once

#include <string_view>
#include <thread>

#include "base/control.hpp"

namespace netspread::cli {

/// All text for standard output and standard error passes through these, which escape what a
/// terminal would obey.
void print(std::string_view text);
void print_aside(std::string_view text);

/// Makes Ctrl-C and SIGTERM cancel the work. `control` must outlive the program's work.
void cancel_on_interrupt(Control& control);

/// While it lives, draws a bar on standard error, if that is a terminal.
class ProgressBar {
 public:
  explicit ProgressBar(const Control& control);

 private:
  std::jthread painter_;
};

}  // namespace netspread::cli
