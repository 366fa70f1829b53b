// Turns values into bytes and back, for another process of the same version.
//
// A struct takes part through a member fields() that ties all its members. Whole numbers take seven
// bits a byte, and other numbers keep every bit, so nothing is rounded on the way.
#pragma once

#include <bit>
#include <cstdint>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/text_list.hpp"

namespace netspread {

class Packer {
 public:
  template <typename Value>
  void put(const Value& value) {
    if constexpr (std::is_same_v<Value, double>) {
      put(std::bit_cast<std::uint64_t>(value));
    } else if constexpr (std::is_class_v<Value>) {
      std::apply([this](const auto&... each) { (this->put(each), ...); },
                 const_cast<Value&>(value).fields());
    } else {
      std::conditional_t<(sizeof(Value) > 8), Value, std::uint64_t> rest = value;
      for (; rest >= 128; rest >>= 7) bytes += static_cast<char>((rest & 127) | 128);
      bytes += static_cast<char>(rest);
    }
  }
  void put(std::string_view text) {
    put(text.size());
    bytes += text;
  }
  void put(const std::string& text) { put(std::string_view(text)); }
  void put(const TextList& texts) {
    put(texts.size());
    for (std::size_t i = 0; i < texts.size(); ++i) put(texts[i]);
  }
  template <typename Item>
  void put(const std::optional<Item>& item) {
    put(item.has_value());
    if (item) put(*item);
  }
  template <typename Item>
  void put(const std::vector<Item>& items) {
    put(items.size());
    for (const Item& item : items) put(item);
  }
  template <typename Key, typename Item>
  void put(const std::map<Key, Item>& items) {
    put(items.size());
    for (const auto& [key, item] : items) {
      put(key);
      put(item);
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

 private:
  std::string_view take(std::size_t size) {
    if (size > rest_.size()) throw std::runtime_error("packed work is cut short");
    return std::exchange(rest_, rest_.substr(size)).substr(0, size);
  }

  template <typename Value>
  void get(Value& value) {
    if constexpr (std::is_same_v<Value, double>) {
      value = std::bit_cast<double>(next<std::uint64_t>());
    } else if constexpr (std::is_class_v<Value>) {
      std::apply([this](auto&... each) { (this->get(each), ...); }, value.fields());
    } else {
      std::conditional_t<(sizeof(Value) > 8), Value, std::uint64_t> whole = 0;
      for (unsigned shift = 0; shift < 8 * sizeof whole; shift += 7) {
        const char byte = take(1)[0];
        whole |= static_cast<decltype(whole)>(byte & 127) << shift;
        if ((byte & 128) == 0) break;
      }
      value = static_cast<Value>(whole);
    }
  }
  void get(std::string& text) { text = take(next<std::size_t>()); }
  void get(TextList& texts) {
    for (auto left = next<std::size_t>(); left > 0; --left) {
      texts.push_back(take(next<std::size_t>()));
    }
  }
  template <typename Item>
  void get(std::optional<Item>& item) {
    if (next<bool>()) item = next<Item>();
  }
  template <typename Item>
  void get(std::vector<Item>& items) {
    for (auto left = next<std::size_t>(); left > 0; --left) get(items.emplace_back());
  }
  template <typename Key, typename Item>
  void get(std::map<Key, Item>& items) {
    for (auto left = next<std::size_t>(); left > 0; --left) get(items[next<Key>()]);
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
