#include <system_error>

#include "base/version.hpp"
#include "bindings.hpp"
#include "commands/command.hpp"
#include "formats/load.hpp"
#include "formats/writers/csv_writer.hpp"
#include "options/network.hpp"
#include "store/result_folder.hpp"

namespace netspread::python {
namespace {

/// Python treats the other types alike.
const char* type_name(OptionType type) {
  using enum OptionType;
  const std::map<OptionType, const char*> names = {{boolean, "bool"},
                                                   {count, "int"},
                                                   {time, "float"},
                                                   {name, "str"},
                                                   {period, "str"},
                                                   {file, "Path"},
                                                   {node_values, "NodeValues"},
                                                   {selector, "Choice"}};
  return names.contains(type) ? names.at(type) : "Value";
}

nb::list describe_options(const OptionList& options) {
  nb::list list;
  for (const OptionInfo& info : joined({options, common_options()})) {
    const char* kind = info.kind == OptionKind::flag      ? "flag"
                       : info.kind == OptionKind::list    ? "list"
                       : info.kind == OptionKind::operand ? "operand"
                                                          : "value";
    list.append(nb::make_tuple(text_to_python(info.name), kind, type_name(info.type),
                               text_to_python(info.help)));
  }
  return list;
}

nb::dict describe_commands() {
  nb::dict all;
  for (const Command& command : commands()) {
    all[text_to_python(command.name)] = describe_options(command.options);
  }
  return all;
}

void translate_error(const std::exception_ptr& failure, void* input_error) {
  try {
    std::rethrow_exception(failure);
  } catch (const InputError& error) {
    PyErr_SetObject(static_cast<PyObject*>(input_error), text_to_python(error.what()).ptr());
  } catch (const Unsaved& error) {
    PyErr_SetObject(error.cause ? PyExc_OSError : static_cast<PyObject*>(input_error),
                    text_to_python(error.what()).ptr());
  } catch (const std::system_error& error) {
    PyErr_SetObject(PyExc_OSError,
                    nb::make_tuple(error.code().value(), text_to_python(error.what())).ptr());
  }
}

}  // namespace
}  // namespace netspread::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace netspread;
  using namespace netspread::python;
  nb::set_leak_warnings(false);  // Notebooks hold on to results until the interpreter is gone.
  PyObject* input_error = PyErr_NewExceptionWithDoc(
      "netspread.InputError", "A network or an option is wrong. The message says how to mend it.",
      PyExc_ValueError, nullptr);
  module.attr("InputError") = nb::handle(input_error);
  nb::register_exception_translator(translate_error, input_error);

  module.attr("version") = text_to_python(version());
  module.attr("format_version") = format_version;
  module.def("commands", describe_commands);
  module.def("network_options", [] { return describe_options(network_options()); });
  module.def("needs_formula_guard",
             [](nb::handle text) { return needs_formula_guard(text_from(text)); });
  bind_network(module);
  bind_output(module);
  bind_stepping(module);
  bind_study(module);
}
