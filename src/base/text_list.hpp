#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace netspread {

/// Many short strings in one buffer, which costs a quarter of a vector of strings.
class TextList {
 public:
  std::size_t size() const { return ends_.size(); }
  bool empty() const { return ends_.empty(); }

  std::string_view operator[](std::size_t index) const {
    const std::size_t start = index == 0 ? 0 : ends_[index - 1];
    return {letters_.data() + start, ends_[index] - start};
  }

  void push_back(std::string_view text) {
    letters_ += text;
    ends_.push_back(letters_.size());
  }

  bool operator==(const TextList&) const = default;

 private:
  std::string letters_;
  std::vector<std::size_t> ends_;
};

}  // namespace netspread
