// The bytes of a pickle. They are good for one version of the package, and say which.
//
// Structs are taken apart by structured bindings, so one that gains a member stops compiling here
// instead of losing that member in silence.
#pragma once

#include <tuple>
#include <type_traits>

#include "base/packing.hpp"
#include "base/version.hpp"
#include "bindings.hpp"
#include "network/timed_rows.hpp"
#include "report/output.hpp"
#include "study/study.hpp"

namespace netspread {

inline auto members(Adjacency& adjacency) {
  auto& [offsets, ends] = adjacency;
  return std::tie(offsets, ends);
}
inline auto members(NodeColumn& column) {
  auto& [name, values] = column;
  return std::tie(name, values);
}
inline auto members(EdgeColumn& column) {
  auto& [name, values, merged] = column;
  return std::tie(name, values, merged);
}
inline auto members(EdgeRow& row) {
  auto& [source, target] = row;
  return std::tie(source, target);
}
inline auto members(TimeScale& scale) {
  auto& [tick, dated, whole_days, in_seconds, from_ends] = scale;
  return std::tie(tick, dated, whole_days, in_seconds, from_ends);
}
inline auto members(TimedRows& timed) {
  auto& [rows, times, durations, fault, scale] = timed;
  return std::tie(rows, times, durations, fault, scale);
}
inline auto members(LayerArcs::Arc& arc) {
  auto& [layer, place] = arc;
  return std::tie(layer, place);
}
inline auto members(LayerArcs& index) {
  auto& [offsets, arcs] = index;
  return std::tie(offsets, arcs);
}
inline auto members(Network& network) {
  return std::tuple_cat(copyable_members(network), std::tie(network.layers));
}
inline auto members(InputFile& input) {
  auto& [option, path, checksum, read_from] = input;
  return std::tie(option, path, checksum, read_from);
}
inline auto members(Column& column) {
  auto& [name, values] = column;
  return std::tie(name, values);
}
inline auto members(Table& table) {
  auto& [name, columns] = table;
  return std::tie(name, columns);
}
inline auto members(Chart::Axis& axis) {
  auto& [label, log, low, high, names] = axis;
  return std::tie(label, log, low, high, names);
}
inline auto members(Chart::Trace& trace) {
  auto& [name, style, x, y, low, high, colour, labels] = trace;
  return std::tie(name, style, x, y, low, high, colour, labels);
}
inline auto members(Chart::ReferenceLine& rule) {
  auto& [name, at, on_x] = rule;
  return std::tie(name, at, on_x);
}
inline auto members(Chart::Period& period) {
  auto& [name, at, from, to, uncertain] = period;
  return std::tie(name, at, from, to, uncertain);
}

inline auto members(Chart& chart) {
  auto& [name, title, caption, x, y, traces, rules, cells, cell_label, periods] = chart;
  return std::tie(name, title, caption, x, y, traces, rules, cells, cell_label, periods);
}
inline auto members(Output& output) {  // The summary and the pictures go apart.
  auto& [summary, text, tables, charts, illustrate, command, options, inputs] = output;
  return std::tie(text, tables, command, options, inputs);
}

namespace python {

template <typename... Values>
nb::bytes pickled(const Values&... values) {
  Packer packer;
  packer.put(version());
  (packer.put(values), ...);
  return nb::bytes(packer.bytes.data(), packer.bytes.size());
}

template <typename... Values>
void unpickle(const nb::bytes& bytes, Values&... values) {
  Unpacker unpacker({bytes.c_str(), bytes.size()});
  if (const auto written_by = unpacker.next<std::string>(); written_by != version()) {
    refuse("this pickle needs netspread {}; save() writes results that later versions read",
           written_by);
  }
  (unpacker.get(values), ...);
}

}  // namespace python
}  // namespace netspread
