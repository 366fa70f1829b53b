#include <chrono>
#include <future>

#include "bindings.hpp"

namespace netspread::python {

void run_watched(Control& control, nb::handle progress, const std::function<void()>& work) {
  std::future<void> done = std::async(std::launch::async, work);
  const auto finished_soon = [&] {
    const nb::gil_scoped_release unlocked;
    return done.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
  };
  try {
    while (!finished_soon()) {
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      const Control::Progress now = control.progress();
      progress(text_to_python(now.task), now.share);
    }
  } catch (...) {
    control.cancel();
    const nb::gil_scoped_release unlocked;
    done.wait();
    throw;
  }
  done.get();
}

}  // namespace netspread::python
