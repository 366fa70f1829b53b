#include <nanobind/ndarray.h>

#include "archive.hpp"
#include "base/parallel.hpp"
#include "formats/io/memory_table.hpp"
#include "formats/load.hpp"
#include "options/network.hpp"
#include "report/output.hpp"

namespace netspread::python {
namespace {

using EdgeArray = nb::ndarray<const NodeId, nb::shape<-1, 2>, nb::c_contig, nb::device::cpu>;
using NumberArray = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

using WholeArray = nb::ndarray<const std::int64_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/// A table that keeps its arrays alive.
struct HeldTable : MemoryTable {
  HeldTable(nb::handle title, bool with_header) : MemoryTable{text_from(title), with_header} {}

  void add_wholes(nb::handle title, const WholeArray& values, nb::handle texts) {
    MemoryColumn& column = columns.emplace_back(MemoryColumn{text_from(title)});
    column.wholes = {values.data(), rows = values.size()};
    whole_arrays.push_back(values);
    if (texts.is_none()) return;
    column.kind = MemoryColumn::Kind::coded;
    column.texts = texts_from(texts);
  }

  void add_numbers(nb::handle title, const NumberArray& values, const std::string& kind) {
    using enum MemoryColumn::Kind;
    columns.push_back({text_from(title),
                       kind == "date"     ? date
                       : kind == "length" ? length
                                          : number,
                       {},
                       {values.data(), rows = values.size()}});
    number_arrays.push_back(values);
  }

  std::vector<WholeArray> whole_arrays;
  std::vector<NumberArray> number_arrays;
};

std::vector<NodeColumn> node_columns_from(const nb::dict& columns) {
  std::vector<NodeColumn> list;
  for (const auto [name, values] : columns) list.push_back({text_from(name), texts_from(values)});
  return list;
}

LoadedNetwork make_network(nb::handle options, nb::handle progress,
                           const std::function<Network(Job&)>& make) {
  Control control;
  Job job(options_from(options), control);
  std::shared_ptr<const Network> network;
  run_watched(control, progress, [&] {
    with_threads(job.count("threads", 1, max_threads).value_or(0),
                 [&] { network = std::make_shared<const Network>(make(job)); });
    job.refuse_unread();
  });
  return {network,         job.options(), job.inputs, job.warnings.lines(),
          job.used_seed(), job.drawn_once};
}

LoadedNetwork load(nb::handle options, HeldTable* edges, HeldTable* nodes, nb::handle progress) {
  LoadedNetwork loaded = make_network(options, progress, [&](Job& job) {
    return load_network(job, {edges, nodes});
  });
  if (nodes != nullptr) loaded.options.erase("network");  // No file or generator gives this one.
  return loaded;
}

LoadedNetwork network_from_arrays(nb::handle labels, const EdgeArray& edges, bool directed,
                                  const nb::dict& node_columns, const nb::dict& edge_columns,
                                  HeldTable* nodes, nb::handle options, nb::handle progress) {
  if (nb::len(labels) > max_nodes || edges.shape(0) > max_edges) {
    refuse("a network may have at most {} nodes and {} edges", max_nodes, max_edges);
  }
  RawNetwork raw{.directed = directed, .labels = texts_from(labels)};
  raw.rows.resize(edges.shape(0));
  for (std::size_t row = 0; row < raw.rows.size(); ++row) {
    raw.rows[row] = {edges(row, 0), edges(row, 1)};
  }
  raw.node_columns = node_columns_from(node_columns);
  for (const auto [name, values] : edge_columns) {
    const auto numbers = nb::cast<NumberArray>(values);
    raw.edge_columns.push_back(
        {text_from(name), {numbers.data(), numbers.data() + numbers.size()}});
  }
  return make_network(options, progress,
                      [&](Job& job) { return prepare_network(std::move(raw), job, nodes); });
}

/// Networks never change, as other threads may be using them. So this is a copy.
LoadedNetwork with_node_columns(const LoadedNetwork& loaded, const nb::dict& columns) {
  auto copy = std::make_shared<Network>();
  std::vector<NodeColumn> added = node_columns_from(columns);
  const nb::gil_scoped_release unlocked;
  members(*copy) = members(const_cast<Network&>(*loaded.network));
  if (const std::unique_lock idle(loaded.network->measures->mutex, std::try_to_lock); idle) {
    copy->measures->values = loaded.network->measures->values;
  }
  for (NodeColumn& column : added) {
    if (column.values.size() != copy->node_count()) throw std::invalid_argument("a short column");
    std::erase_if(copy->node_columns, [&](const auto& old) { return old.name == column.name; });
    copy->node_columns.push_back(std::move(column));
  }
  LoadedNetwork result = loaded;
  result.network = std::move(copy);
  result.options.erase("network");  // No file or generator gives this one.
  return result;
}

nb::dict node_columns_of(const LoadedNetwork& loaded) {
  nb::dict columns;
  for (const NodeColumn& column : loaded.network->node_columns) {
    columns[text_to_python(column.name)] = texts_to_python(column.values);
  }
  return columns;
}

nb::bytes pack_network(const LoadedNetwork& loaded) {
  const auto& [network, options, inputs, warnings, used_seed, drawn_once] = loaded;
  return pickled(*network, options, inputs, warnings, used_seed, drawn_once);
}

void unpack_network(LoadedNetwork* place, const nb::bytes& bytes) {
  const auto network = std::make_shared<Network>();
  LoadedNetwork loaded{network};
  unpickle(bytes, *network, loaded.options, loaded.inputs, loaded.warnings, loaded.used_seed,
           loaded.drawn_once);
  new (place) LoadedNetwork(std::move(loaded));
}

}  // namespace

void bind_network(nb::module_& module) {
  using Self = const LoadedNetwork&;
  nb::class_<HeldTable>(module, "Table")
      .def(nb::init<nb::handle, bool>())
      .def("add_wholes", &HeldTable::add_wholes, nb::arg(), nb::arg(), nb::arg().none())
      .def("add_numbers", &HeldTable::add_numbers)
      .def_prop_ro("label_columns", [](const HeldTable& table) { return table.label_columns; });
  nb::class_<LoadedNetwork>(module, "Network")
      .def_static("load", load, nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg())
      .def_static("from_arrays", network_from_arrays, nb::arg(), nb::arg(), nb::arg(), nb::arg(),
                  nb::arg(), nb::arg().none(), nb::arg(), nb::arg())
      .def("with_node_columns", with_node_columns)
      .def("node_columns", node_columns_of)
      .def("labels", [](Self self) { return texts_to_python(self.network->labels); })
      .def_prop_ro("node_count", [](Self self) { return self.network->node_count(); })
      .def_prop_ro("directed", [](Self self) { return self.network->directed; })
      .def_prop_ro("description", [](Self self) { return describe(*self.network); })
      .def_prop_ro("seed", &LoadedNetwork::seed)
      .def_ro("warnings", &LoadedNetwork::warnings)
      .def("__getstate__", pack_network)
      .def("__setstate__", unpack_network);
}

}  // namespace netspread::python
