// Turns values into bytes and back, for another process of the same version.
//
// A struct takes part through a member fields(), or a function members() beside it, that ties all
// its members. Whole numbers take seven bits a byte, and other numbers keep every bit.
#pragma once
#include <bit>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <tuple>
#include <utility>
#include <variant>
#include "base/text_list.hpp"

namespace netspread {

template <typename Value>
auto fields_of(Value& value) {
  if constexpr (requires { value.fields(); }) {
    return value.fields();
  } else if constexpr (requires { value.first; }) {
    return std::tie(value.first, value.second);
  } else {
    return members(value);
  }
}

template <typename Value>
using PackedWhole = std::conditional_t<(sizeof(Value) > 8), Value, std::uint64_t>;

class Packer {
 public:
  template <typename Value>
  void put(const Value& value) {
    if constexpr (std::is_same_v<Value, double>) {
      put(std::bit_cast<std::uint64_t>(value));
    } else if constexpr (!std::is_class_v<Value>) {
      auto rest = static_cast<PackedWhole<Value>>(value);
      for (; rest >= 128; rest >>= 7) bytes += static_cast<char>((rest & 127) | 128);
      bytes += static_cast<char>(rest);
    } else if constexpr (std::is_convertible_v<Value, std::string_view>) {
      put(value.size());
      bytes += value;
    } else if constexpr (std::is_same_v<Value, TextList>) {
      put(value.size());
      for (std::size_t i = 0; i < value.size(); ++i) put(value[i]);
    } else if constexpr (requires { value.begin(); }) {
      put(value.size());
      for (const auto& item : value) put(item);
    } else if constexpr (requires { *value; }) {  // an optional or a pointer
      put(static_cast<bool>(value));
      if (value) put(*value);
    } else if constexpr (requires { value.valueless_by_exception(); }) {
      put(value.index());
      std::visit([this](const auto& held) { this->put(held); }, value);
    } else {
      std::apply([this](const auto&... each) { (this->put(each), ...); },
                 fields_of(const_cast<Value&>(value)));
    }
  }

  std::string bytes;
};

class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  template <typename Value>
  Value next() {
    Value value{};
    get(value);
    return value;
  }

  template <typename Value>
  void get(Value& value) {
    if constexpr (std::is_same_v<Value, double>) {
      value = std::bit_cast<double>(next<std::uint64_t>());
    } else if constexpr (!std::is_class_v<Value>) {
      PackedWhole<Value> whole = 0;
      for (unsigned shift = 0; shift < 8 * sizeof whole; shift += 7) {
        const char byte = take(1)[0];
        whole |= static_cast<decltype(whole)>(byte & 127) << shift;
        if ((byte & 128) == 0) break;
      }
      value = static_cast<Value>(whole);
    } else if constexpr (std::is_same_v<Value, std::string>) {
      value = take(next<std::size_t>());
    } else if constexpr (std::is_same_v<Value, TextList> || requires { value.begin(); }) {
      value = Value();
      for (auto left = next<std::size_t>(); left > 0; --left) get_item(value);
    } else {
      std::apply([this](auto&... each) { (this->get(each), ...); }, fields_of(value));
    }
  }
  template <typename Item>
  void get(std::optional<Item>& item) {
    if (next<bool>()) item = next<Item>();
  }
  template <typename Item>
  void get(std::shared_ptr<const Item>& item) {
    if (next<bool>()) item = std::make_shared<const Item>(next<Item>());
  }
  template <typename... Items>
  void get(std::variant<Items...>& item) {
    auto index = next<std::size_t>();
    ((index-- == 0 ? get(item.template emplace<Items>()) : void()), ...);
  }

 private:
  std::string_view take(std::size_t size) {
    if (size > rest_.size()) throw std::runtime_error("packed work is cut short");
    return std::exchange(rest_, rest_.substr(size)).substr(0, size);
  }

  void get_item(TextList& texts) { texts.push_back(take(next<std::size_t>())); }
  template <typename List>
  void get_item(List& list) {
    if constexpr (requires { typename List::mapped_type; }) {
      list.insert(next<std::pair<typename List::key_type, typename List::mapped_type>>());
    } else {
      list.push_back(next<typename List::value_type>());
    }
  }

  std::string_view rest_;
};

template <typename Value>
std::string pack(const Value& value) {
  Packer packer;
  packer.put(value);
  return std::move(packer.bytes);
}

template <typename Value>
Value unpack(std::string_view bytes) {
  return Unpacker(bytes).next<Value>();
}

}  // namespace netspread
