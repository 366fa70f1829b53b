// A study as Python drives it: tasks and replies are bytes, which any executor can carry.
#include "bindings.hpp"
#include "study/study_run.hpp"

namespace netspread::python {
namespace {

nb::bytes as_bytes(const std::string& text) {
  return nb::bytes(text.data(), text.size());
}

std::string_view bytes_view(const nb::bytes& bytes) {
  return {bytes.c_str(), bytes.size()};
}

class DrivenStudy {
 public:
  /// No `workers` means that finish() does it all.
  DrivenStudy(nb::handle source, bool is_text, nb::handle options, nb::handle out,
              std::size_t workers, nb::handle held, nb::handle progress)
      : held_(nb::borrow(held)) {
    const Memory memory = memory_from(held);
    const std::string text = text_from(source);
    const Options overrides = options_from(options);
    const std::string folder = out.is_none() ? "" : text_from(out);
    const bool has_folder = !out.is_none();
    run_watched(control_, progress, [&] {
      Scenario scenario =
          is_text ? parse_scenario(text, overrides) : read_scenario(text, overrides, control_);
      scenario.memory = memory;
      threads_ = std::max<std::size_t>(scenario.threads, 1);
      const Crew crew = workers == 0 ? Crew() : Crew{workers, threads_, true};
      run_.emplace(std::move(scenario), has_folder ? std::optional(folder) : std::nullopt, control_,
                   crew);
    });
  }

  std::size_t threads() const { return threads_; }
  nb::bytes brief() { return as_bytes(run_.value().brief()); }
  double share_done() const { return control_.progress().share; }

  std::optional<std::pair<StudyRun::Ticket, nb::bytes>> next_task() {
    const auto next = run_.value().next_task();
    if (!next) return std::nullopt;
    return std::pair(next->first, as_bytes(next->second));
  }

  void accept(StudyRun::Ticket ticket, const nb::bytes& reply) {
    const std::string_view bytes = bytes_view(reply);
    const nb::gil_scoped_release unlocked;
    run_.value().accept(ticket, bytes);
  }

  void lose(StudyRun::Ticket ticket, const std::string& cause) { run_.value().lose(ticket, cause); }

  void set_workers(std::size_t workers) { run_.value().set_workers(workers); }

  Output finish(nb::handle progress) {
    Output output;
    run_watched(control_, progress, [&] { output = run_.value().finish(); });
    return output;
  }

  /// Unlocks the folder now, as a traceback may keep this object for long.
  void close() { run_.reset(); }

 private:
  nb::object held_;
  Control control_;
  std::size_t threads_ = 1;
  std::optional<StudyRun> run_;
};

bool is_sweep(nb::handle source, bool is_text, nb::handle options) {
  Control control;
  const std::string text = text_from(source);
  const Options overrides = options_from(options);
  return (is_text ? parse_scenario(text, overrides) : read_scenario(text, overrides, control))
      .study.is_sweep();
}

nb::bytes work_on(Worker& worker, const nb::bytes& task, std::size_t threads, nb::handle progress) {
  Control control;
  const std::string_view bytes = bytes_view(task);
  std::string reply;
  run_watched(control, progress, [&] { reply = worker.work(bytes, threads, control); });
  return as_bytes(reply);
}

void copy_sweep_to(nb::handle source, nb::handle target, bool overwrite, nb::handle progress) {
  Control control;
  const std::string from = text_from(source);
  const Destination to{text_from(target), overwrite ? Overwrite::yes : Overwrite::no};
  run_watched(control, progress, [&] { copy_sweep(from, to, control); });
}

}  // namespace

void bind_study(nb::module_& module) {
  nb::class_<DrivenStudy>(module, "Study")
      .def(
          nb::init<nb::handle, bool, nb::handle, nb::handle, std::size_t, nb::handle, nb::handle>(),
          nb::arg("source"), nb::arg("is_text"), nb::arg("options"), nb::arg("out").none(),
          nb::arg("workers"), nb::arg("memory"), nb::arg("progress"))
      .def("threads", &DrivenStudy::threads)
      .def("brief", &DrivenStudy::brief)
      .def("share_done", &DrivenStudy::share_done)
      .def("next_task", &DrivenStudy::next_task)
      .def("accept", &DrivenStudy::accept)
      .def("lose", &DrivenStudy::lose)
      .def("set_workers", &DrivenStudy::set_workers)
      .def("finish", &DrivenStudy::finish)
      .def("close", &DrivenStudy::close);
  nb::class_<Worker>(module, "StudyWorker")
      .def(
          "__init__",
          [](Worker* place, const nb::bytes& brief, nb::handle held) {
            new (place) Worker(bytes_view(brief), memory_from(held));
          },
          nb::keep_alive<1, 3>())
      .def("work", work_on);
  module.def("is_sweep", is_sweep);
  module.def("copy_sweep", copy_sweep_to);
  module.def("recover_result", [](nb::handle folder) { recover_result(text_from(folder)); });
}

}  // namespace netspread::python
