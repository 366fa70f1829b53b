#include <nanobind/ndarray.h>

#include "archive.hpp"
#include "commands/command.hpp"
#include "report/page/page.hpp"
#include "store/result_folder.hpp"

namespace netspread::python {
namespace {

Output run_named(const std::string& name, nb::handle options,
                 const std::optional<LoadedNetwork>& loaded, nb::handle held, nb::handle progress) {
  Control control;
  const Memory memory = memory_from(held);
  Request request(options_from(options), control);
  request.memory = &memory;
  if (loaded) request.use_given(*loaded);
  Output output;
  run_watched(control, progress, [&] { output = run_command(find_command(name), request); });
  return output;
}

/// As much of a loaded result as `compare` reads.
Output output_of_runs(nb::handle summary, const nb::dict& columns) {
  using Array = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
  Output output;
  output.summary = Json::parse(text_from(summary));
  Table& runs = output.tables.emplace_back(Table{"runs"});
  for (const auto [name, values] : columns) {
    const auto numbers = nb::cast<Array>(values);
    runs.add(text_from(name), Numbers(numbers.data(), numbers.data() + numbers.size()));
  }
  return output;
}

nb::object column_to_python(const TextList& texts) {
  return texts_to_python(texts);
}

template <typename Number>
nb::object column_to_python(const std::vector<Number>& numbers) {
  using View = nb::ndarray<nb::numpy, const Number, nb::ndim<1>>;
  static constexpr Number nothing = 0;  // NumPy wants an address even for an empty array.
  return View(numbers.empty() ? &nothing : numbers.data(), {numbers.size()})
      .cast(nb::rv_policy::copy);
}

nb::dict table_to_python(const Output& output, const std::string& name) {
  nb::dict columns;
  for (const Column& column : output.table(name).columns) {
    columns[text_to_python(column.name)] =
        std::visit([](const auto& values) { return column_to_python(values); }, column.values);
  }
  return columns;
}

std::vector<std::string> table_names(const Output& output) {
  std::vector<std::string> names;
  names.reserve(output.tables.size());
  for (const Table& table : output.tables) names.push_back(table.name);
  return names;
}

nb::str page_of(const Output& output, nb::handle progress) {
  Control control;
  std::string html;
  run_watched(control, progress, [&] { html = page_html(output, pictures_of(output, control)); });
  return text_to_python(html);
}

void save_output(const Output& output, nb::handle folder, bool overwrite, nb::handle progress) {
  Control control;
  const Destination destination{text_from(folder), overwrite ? Overwrite::yes : Overwrite::no};
  run_watched(control, progress, [&] { save_result(output, destination, control); });
}

/// The pictures are made now, so that the network need not travel with the result.
nb::bytes pack_output(const Output& output) {
  Control control;
  Pictures pictures;
  {
    const nb::gil_scoped_release unlocked;
    pictures = pictures_of(output, control);
  }
  const std::string replay = pictures.replay.dump(-1, ' ', false, Json::error_handler_t::replace);
  return pickled(output, output.summary_text(), pictures.charts, replay);
}

void unpack_output(Output* place, const nb::bytes& bytes) {
  Output output;
  std::string summary, replay;
  unpickle(bytes, output, summary, output.charts, replay);
  output.summary = Json::parse(summary);
  output.illustrate = [replay = std::make_shared<Json>(Json::parse(replay))](
                          const Output&, Pictures& pictures, Control&) {
    pictures.replay = *replay;
  };
  new (place) Output(std::move(output));
}

}  // namespace

void bind_output(nb::module_& module) {
  nb::class_<Output>(module, "Output")
      .def_static("of_runs", output_of_runs)
      .def("summary", &Output::summary_text)
      .def("text", [](const Output& output) { return text_to_python(output.text); })
      .def("table_names", table_names)
      .def("table", table_to_python)
      .def("page", page_of)
      .def("save", save_output)
      .def("__getstate__", pack_output)
      .def("__setstate__", unpack_output);
  module.def("run", run_named, nb::arg("command"), nb::arg("options"), nb::arg("network").none(),
             nb::arg("memory"), nb::arg("progress"));
}

}  // namespace netspread::python
