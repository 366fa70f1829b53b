#include <nanobind/ndarray.h>

#include "archive.hpp"
#include "commands/command.hpp"
#include "report/page/page.hpp"
#include "store/result_folder.hpp"

namespace netspread::python {
namespace {

/// Adds how the network was made to the record. It is named only if one command could do it all
/// again. A scenario has a single seed, so it can't if the network was drawn with another.
void record_network(const LoadedNetwork& loaded, Output& output) {
  const auto seed = loaded.seed();
  if (seed && !output.options.contains("seed")) output.options.emplace("seed", *seed);
  for (const auto& [name, value] : loaded.options) {
    if (name != "seed" && name != "threads") output.options.emplace(name, value);
  }
  if (seed && output.options.find("seed")->second != *seed) output.options.erase("network");
  output.inputs.insert(output.inputs.begin(), loaded.inputs.begin(), loaded.inputs.end());
}

Output run_named(const std::string& name, nb::handle options,
                 const std::optional<LoadedNetwork>& loaded, nb::handle progress) {
  Control control;
  Request request(options_from(options), control, loaded ? loaded->network : nullptr);
  if (loaded) {
    request.drawn_once = loaded->drawn_once;
    for (const std::string& line : loaded->warnings) {
      // Reading could not know that this call would follow the contacts' times.
      const bool of_merging = line.starts_with("times were ignored") ||
                              line.starts_with("merged ") || line.starts_with("the edge column ");
      if (!of_merging || !request.has("temporal")) request.warnings.add("{}", line);
    }
  }
  Output output;
  run_watched(control, progress, [&] { output = run_command(find_command(name), request); });
  if (loaded) record_network(*loaded, output);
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
      .def("summary", &Output::summary_text)
      .def("text", [](const Output& output) { return text_to_python(output.text); })
      .def("table_names", table_names)
      .def("table", table_to_python)
      .def("page", page_of)
      .def("save", save_output)
      .def("__getstate__", pack_output)
      .def("__setstate__", unpack_output);
  module.def("run", run_named, nb::arg("command"), nb::arg("options"), nb::arg("network").none(),
             nb::arg("progress"));
}

}  // namespace netspread::python
