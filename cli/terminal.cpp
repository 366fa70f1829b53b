#include "terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <chrono>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <system_error>

#include "base/printable.hpp"

namespace netspread::cli {
namespace {

std::atomic<Control*> interruptible = nullptr;

void on_interrupt(int /*signal*/) {
  interruptible.load()->cancel();
}

void paint(const Control::Progress& progress) {
  constexpr std::size_t width = 30;
  if (progress.task.empty()) return;
  const std::string filled(static_cast<std::size_t>(progress.share * width), '#');
  const std::string line =
      fmt::format("\r{} [{:<{}}] {:3.0f}%\033[K", printable_line(progress.task), filled, width,
                  100 * progress.share);
  std::fputs(line.c_str(), stderr);
}

}  // namespace

void print(std::string_view text) {
  if (std::fputs(printable(text).c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

void print_aside(std::string_view text) {
  std::fputs(printable(text).c_str(), stderr);
}

void cancel_on_interrupt(Control& control) {
  interruptible = &control;
  struct sigaction action {};  // Without SA_RESTART, so that a read from a pipe gives up too.
  action.sa_handler = on_interrupt;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit then fails a write, like a full disk.
}

ProgressBar::ProgressBar(const Control& control) {
  if (isatty(STDERR_FILENO) == 0) return;
  painter_ = std::jthread([&control](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any sleeper;
    const auto stopped = [&] { return stop.stop_requested(); };
    while (!sleeper.wait_for(lock, stop, std::chrono::milliseconds(150), stopped)) {
      paint(control.progress());
    }
    std::fputs("\r\033[K", stderr);
  });
}

}  // namespace netspread::cli
