// Labels are kept exactly, but the programs that wrote them may have spelled one node two ways.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "formats/io/text_reader.hpp"
#include "network/label_index.hpp"

namespace netspread {

/// NumPy's savetxt writes 12 as 1.200000000000000000e+01.
inline bool is_numpy_number(std::string_view cell) {
  if (cell.starts_with('-')) cell.remove_prefix(1);
  return cell.size() == 24 && cell[1] == '.' && cell[20] == 'e';
}

/// The cell as a label: as it is, unless it is one of NumPy's numbers.
std::string short_label(std::string_view cell);

/// short_label(), with a note on the first label of a file that it changes.
class LabelShortener {
 public:
  explicit LabelShortener(TextReader& text) : text_(text) {}
  std::string shorten(std::string_view cell);

 private:
  TextReader& text_;
  bool noted_ = false;
};

struct TwinLabels {
  std::string_view first, second;
};

/// Two labels like 2 and 2.0, or Ann and ann, of which one is node `from` or a later one.
std::optional<TwinLabels> find_twin_labels(const LabelIndex& labels, NodeId from);

/// Notes such twins, and a label that other programs write for a missing value.
void note_doubtful_labels(const LabelIndex& labels, NodeId from, TextReader& text);

}  // namespace netspread
