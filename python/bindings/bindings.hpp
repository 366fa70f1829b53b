// netspread._core: the library as the package sees it. _core.pyi describes the Python side.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <functional>
#include <memory>

#include "commands/command.hpp"

namespace netspread::python {

namespace nb = nanobind;

/// From a dict of tables, results and networks by their marks, which must outlive it.
Memory memory_from(nb::handle held);

void bind_network(nb::module_& module);
void bind_output(nb::module_& module);
void bind_stepping(nb::module_& module);
void bind_study(nb::module_& module);

/// Runs `work` on another thread, which must not touch Python, and waits without the interpreter
/// lock. Meanwhile it calls progress(task, share) and Python's signal handlers. If those raise, as
/// Ctrl-C does, it cancels the work and passes their exception on.
void run_watched(Control& control, nb::handle progress, const std::function<void()>& work);

// Bytes that aren't UTF-8, as file names may hold, survive these as they do in os.fsdecode().
std::string text_from(nb::handle text);
nb::str text_to_python(std::string_view text);
TextList texts_from(nb::handle texts);
nb::list texts_to_python(const TextList& texts);

/// From pairs of name and text.
Options options_from(nb::handle pairs);

}  // namespace netspread::python
