#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "bindings.hpp"
#include "commands/stepped.hpp"

namespace netspread::python {
namespace {

using Flags = nb::ndarray<std::uint8_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using GivenFlags = nb::ndarray<const std::uint8_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

SteppedSimulation start_runs(nb::handle options, const LoadedNetwork& network,
                             nb::handle progress) {
  Control control;
  Request request(options_from(options), control);
  request.use_given(network);
  std::optional<SteppedSimulation> started;
  run_watched(control, progress, [&] { started.emplace(request); });
  return std::move(started.value());
}

void advance_runs(SteppedSimulation& self, double time, bool is_length, nb::handle progress) {
  Control control;
  run_watched(control, progress, [&] {
    self.with_runs([&](Stepping& runs) {
      is_length ? runs.advance(time, control) : runs.advance_to(time, control);
    });
  });
}

std::vector<std::string> quantity_names(const SteppedSimulation& self) {
  std::vector<std::string> names;
  for (const Quantity& quantity : self.runs().plan().policies.quantities)
    names.push_back(quantity.name);
  return names;
}

/// A row for each quantity. They are signed, so that they can be subtracted.
nb::object counts_of(const SteppedSimulation& self) {
  std::vector<std::int64_t> all;
  for (const std::string& name : quantity_names(self))
    std::ranges::copy(self.runs().counts(name), std::back_inserter(all));
  const std::size_t runs = self.runs().plan().runs;
  return nb::ndarray<nb::numpy, std::int64_t, nb::ndim<2>>(all.data(), {all.size() / runs, runs})
      .cast(nb::rv_policy::copy);
}

void mark_nodes(SteppedSimulation& self, const std::string& name, const Flags& flags) {
  const nb::gil_scoped_release unlocked;
  self.with_runs([&](const Stepping& runs) { runs.mark(name, {flags.data(), flags.size()}); });
}

void act_on_nodes(SteppedSimulation& self, const std::string& verb, const std::string& name,
                  const GivenFlags& flags, std::optional<double> lasting) {
  using enum Action::Kind;
  const nb::gil_scoped_release unlocked;
  self.with_runs([&](Stepping& runs) {
    runs.act(verb == "give"   ? give
             : verb == "lift" ? lift
                              : move,
             name, {flags.data(), flags.size()}, lasting);
  });
}

void set_parameters(SteppedSimulation& self, nb::handle pairs) {
  const Options texts = options_from(pairs);
  const nb::gil_scoped_release unlocked;
  Control control;
  self.set({texts.begin(), texts.end()}, control);
}

SteppedSimulation copy_runs(const SteppedSimulation& self, std::optional<std::uint64_t> seed) {
  const nb::gil_scoped_release unlocked;
  return self.copy(seed, Control());
}

Output result_of_runs(const SteppedSimulation& self, nb::handle progress) {
  Control control;
  Output output;
  run_watched(control, progress, [&] { output = self.result(control); });
  return output;
}

}  // namespace

void bind_stepping(nb::module_& module) {
  using Self = const SteppedSimulation&;
  nb::class_<SteppedSimulation>(module, "Simulation")
      .def_static("start", start_runs)
      .def_prop_ro("time", [](Self self) { return self.runs().time(); })
      .def_prop_ro("runs", [](Self self) { return self.runs().plan().runs; })
      .def_prop_ro("in_steps",
                   [](Self self) { return self.runs().plan().process.time == Time::discrete; })
      .def_prop_ro("warnings", [](Self self) { return self.warnings().lines(); })
      .def("advance", advance_runs)
      .def("quantities", quantity_names)
      .def("counts", counts_of)
      .def("mark", mark_nodes)
      .def("act", act_on_nodes, nb::arg(), nb::arg(), nb::arg(), nb::arg().none())
      .def("set", set_parameters)
      .def("copy", copy_runs, nb::arg().none())
      .def("result", result_of_runs);
}

}  // namespace netspread::python
