// The bytes of a pickle. They are good for one version of the package, and say which.
//
// Structs are taken apart by structured bindings, so one that gains a member stops compiling here
// instead of losing that member in silence.
#pragma once

#include <cstring>
#include <tuple>
#include <type_traits>

#include "base/version.hpp"
#include "bindings.hpp"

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
  auto& [name, values, summed] = column;
  return std::tie(name, values, summed);
}
inline auto members(Network& network) {
  auto& [directed, out, reversed, labels, node_columns, edge_columns, weights, loops, repeats,
         measures] = network;
  return std::tie(directed, out, reversed, labels, node_columns, edge_columns, weights, loops,
                  repeats);
}
inline auto members(InputFile& input) {
  auto& [option, path, checksum] = input;
  return std::tie(option, path, checksum);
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

class Packer {
 public:
  template <typename... Values>
  static nb::bytes pack(const Values&... values) {
    Packer packer;
    packer.put(std::string(version()));
    (packer.put(values), ...);
    return nb::bytes(packer.bytes_.data(), packer.bytes_.size());
  }

 private:
  template <typename Value>
  void put(const Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else {
      std::apply([&](auto&... each) { (put(each), ...); }, members(const_cast<Value&>(value)));
    }
  }
  template <typename Item>
  void put(const std::vector<Item>& items) {
    put(items.size());
    for (const Item& item : items) put(item);
  }
  void put(std::string_view text) {
    put(text.size());
    bytes_ += text;
  }
  void put(const std::string& text) { put(std::string_view(text)); }
  void put(const TextList& texts) {
    put(texts.size());
    for (std::size_t i = 0; i < texts.size(); ++i) put(texts[i]);
  }
  void put(const Options& options) {
    put(options.size());
    for (const auto& [name, value] : options) put(name), put(value);
  }
  void put(const Json& json) { put(json.dump(-1, ' ', false, Json::error_handler_t::replace)); }
  void put(const std::variant<Numbers, Integers, TextList>& values) {
    put(values.index());
    std::visit([this](const auto& list) { this->put(list); }, values);
  }

  std::string bytes_;
};

class Unpacker {
 public:
  template <typename... Values>
  static void unpack(const nb::bytes& bytes, Values&... values) {
    Unpacker unpacker;
    unpacker.rest_ = {bytes.c_str(), bytes.size()};
    if (const auto written_by = unpacker.next<std::string>(); written_by != version()) {
      refuse("this pickle needs netspread {}; save() writes results that later versions read",
             written_by);
    }
    (unpacker.get(values), ...);
  }

 private:
  std::string_view take(std::size_t size) {
    if (size > rest_.size()) refuse("this pickle is cut short");
    return std::exchange(rest_, rest_.substr(size)).substr(0, size);
  }
  template <typename Value>
  Value next() {
    Value value{};
    get(value);
    return value;
  }

  template <typename Value>
  void get(Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      std::memcpy(static_cast<void*>(&value), take(sizeof value).data(), sizeof value);
    } else {
      std::apply([&](auto&... each) { (get(each), ...); }, members(value));
    }
  }
  template <typename Item>
  void get(std::vector<Item>& items) {
    items.clear();
    for (auto left = next<std::size_t>(); left > 0; --left) get(items.emplace_back());
  }
  void get(std::string& text) { text = take(next<std::size_t>()); }
  void get(TextList& texts) {
    for (auto left = next<std::size_t>(); left > 0; --left)
      texts.push_back(take(next<std::size_t>()));
  }
  void get(Options& options) {
    for (auto left = next<std::size_t>(); left > 0; --left) {
      const auto name = next<std::string>();
      options.emplace(name, next<std::string>());
    }
  }
  void get(Json& json) { json = Json::parse(next<std::string>()); }
  void get(std::variant<Numbers, Integers, TextList>& values) {
    const auto kind = next<std::size_t>();
    if (kind == 1) values = Integers();
    if (kind == 2) values = TextList();
    std::visit([this](auto& list) { this->get(list); }, values);
  }

  std::string_view rest_;
};

}  // namespace netspread::python
