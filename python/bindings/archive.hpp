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

namespace netspread::python {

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
inline auto members(TimedRows& timed) {
  auto& [rows, times, durations, fault] = timed;
  return std::tie(rows, times, durations, fault);
}
inline auto members(Network& network) {
  auto& [directed, out, reversed, labels, node_columns, edge_columns, weights, timed, loops,
         repeats, measures] = network;
  return std::tie(directed, out, reversed, labels, node_columns, edge_columns, weights, timed,
                  loops, repeats);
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
  auto& [name, style, x, y, low, high, colour] = trace;
  return std::tie(name, style, x, y, low, high, colour);
}
inline auto members(Chart::Rule& rule) {
  auto& [name, at, on_x] = rule;
  return std::tie(name, at, on_x);
}
inline auto members(Chart& chart) {
  auto& [name, title, caption, x, y, traces, rules, cells, cell_label] = chart;
  return std::tie(name, title, caption, x, y, traces, rules, cells, cell_label);
}
inline auto members(Output& output) {  // Pictures go apart, once they have been made.
  auto& [summary, text, tables, charts, illustrate, command, options, inputs] = output;
  return std::tie(summary, text, tables, command, options, inputs);
}

template <typename Value>
concept HasMembers = requires(Value& value) {
  members(value);
};

// These take apart what base/packing.hpp doesn't know, and hand it the rest.

template <typename Value>
void store(Packer& packer, const Value& value) {
  if constexpr (HasMembers<Value>) {
    std::apply([&](auto&... each) { (store(packer, each), ...); },
               members(const_cast<Value&>(value)));
  } else if constexpr (requires { requires HasMembers<typename Value::value_type>; }) {
    packer.put(value.size());
    for (const auto& item : value) store(packer, item);
  } else if constexpr (std::is_same_v<Value, Options>) {
    packer.put(value.size());
    for (const auto& [name, text] : value) packer.put(name), packer.put(text);
  } else if constexpr (std::is_same_v<Value, decltype(Column::values)>) {
    packer.put(value.index());
    std::visit([&](const auto& list) { packer.put(list); }, value);
  } else if constexpr (std::is_same_v<Value, decltype(Network::timed_rows)>) {
    packer.put(value != nullptr);
    if (value) store(packer, *value);
  } else if constexpr (std::is_same_v<Value, Json>) {
    packer.put(value.dump(-1, ' ', false, Json::error_handler_t::replace));
  } else if constexpr (std::is_enum_v<Value>) {
    packer.put(static_cast<unsigned>(value));
  } else {
    packer.put(value);
  }
}

template <typename Value>
void restore(Unpacker& unpacker, Value& value) {
  if constexpr (HasMembers<Value>) {
    std::apply([&](auto&... each) { (restore(unpacker, each), ...); }, members(value));
  } else if constexpr (requires { requires HasMembers<typename Value::value_type>; }) {
    for (auto left = unpacker.next<std::size_t>(); left > 0; --left)
      restore(unpacker, value.emplace_back());
  } else if constexpr (std::is_same_v<Value, Options>) {
    for (auto left = unpacker.next<std::size_t>(); left > 0; --left) {
      const auto name = unpacker.next<std::string>();
      value.emplace(name, unpacker.next<std::string>());
    }
  } else if constexpr (std::is_same_v<Value, decltype(Column::values)>) {
    const auto kind = unpacker.next<std::size_t>();
    if (kind == 1) value = Integers();
    if (kind == 2) value = TextList();
    std::visit([&](auto& list) { restore(unpacker, list); }, value);
  } else if constexpr (std::is_same_v<Value, decltype(Network::timed_rows)>) {
    if (!unpacker.next<bool>()) return;
    auto timed = std::make_shared<TimedRows>();
    restore(unpacker, *timed);
    value = std::move(timed);
  } else if constexpr (std::is_same_v<Value, Json>) {
    value = Json::parse(unpacker.next<std::string>());
  } else if constexpr (std::is_enum_v<Value>) {
    value = static_cast<Value>(unpacker.next<unsigned>());
  } else {
    value = unpacker.next<Value>();
  }
}

template <typename... Values>
nb::bytes pickled(const Values&... values) {
  Packer packer;
  packer.put(version());
  (store(packer, values), ...);
  return nb::bytes(packer.bytes.data(), packer.bytes.size());
}

template <typename... Values>
void unpickle(const nb::bytes& bytes, Values&... values) {
  Unpacker unpacker({bytes.c_str(), bytes.size()});
  if (const auto written_by = unpacker.next<std::string>(); written_by != version()) {
    refuse("this pickle needs netspread {}; save() writes results that later versions read",
           written_by);
  }
  (restore(unpacker, values), ...);
}

}  // namespace netspread::python
