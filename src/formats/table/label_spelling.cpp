#include "formats/table/label_spelling.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.hpp"

namespace netspread {
namespace {

bool is_plain_integer(std::string_view label) {
  return !label.starts_with('0') &&
         std::ranges::all_of(label, [](char c) { return c >= '0' && c <= '9'; });
}

// Unicode's canonical decompositions from U+00C0 on: a letter, and an accent U+0300 + (mark - '0').
constexpr std::string_view accented_letters =
    "aaaaaa.ceeeeiiii.nooooo..uuuuy..aaaaaa.ceeeeiiii.nooooo..uuuuy.y"
    "aaaaaaccccccccdd..eeeeeeeeeegggggggghh..iiiiiiiii...jjkk.llllll."
    "...nnnnnn...oooooo..rrrrrrsssssssstttt..uuuuuuuuuuuuwwyyyzzzzzz.";
constexpr std::string_view accent_marks =
    "01238:.W01280128.301238..01281..01238:.W01280128.301238..01281.8"
    "4466XX112277<<<<..446677XX<<226677WW22..334466XX7...22WW.11WW<<."
    "...11WW<<...4466;;..11WW<<1122WW<<WW<<..334466::;;XX222281177<<.";

/// Latin letters with their accents apart, as macOS writes them, and none in full width.
std::string decomposed(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view three = text.substr(at, 3);
    if (three.size() == 3 && three >= "\uFF01" && three <= "\uFF5E") {
      result += static_cast<char>((three[1] == '\xBC' ? 0x20 : 0x60) + (three[2] & 0x3F));
      at += 2;
      continue;
    }
    const bool latin = text[at] >= '\xC3' && text[at] <= '\xC5' && at + 1 < text.size();
    const std::size_t place = latin ? (text[at] - '\xC3') * 64 + (text[at + 1] & 0x3F) : 0;
    if (!latin || accented_letters[place] == '.') {
      result += text[at];
      continue;
    }
    result +=
        {accented_letters[place], '\xCC', static_cast<char>(0x80 + accent_marks[place] - '0')};
    ++at;
  }
  return result;
}

/// The same for 2 and 2.0, and for text that differs in case, encoding of accents, no-break spaces
/// or a final stop.
std::string usual_spelling(std::string_view label) {
  constexpr double largest_exact = 1e15;
  if (const auto number = to_number(label); number && std::abs(*number) <= largest_exact) {
    return fmt::format("{}", *number);
  }
  if (label.ends_with('.')) label.remove_suffix(1);
  std::string usual;
  for (const char letter : lower(decomposed(label))) {
    if (letter == '\xA0' && usual.ends_with('\xC2')) {
      usual.back() = ' ';
    } else {
      usual += letter;
    }
  }
  return usual;
}

}  // namespace

std::string short_label(std::string_view cell) {
  const auto number = is_numpy_number(cell) ? to_number(cell) : std::nullopt;
  return number ? fmt::format("{}", *number) : std::string(cell);
}

std::string LabelShortener::shorten(std::string_view cell) {
  std::string label = short_label(cell);
  if (label != cell && !std::exchange(noted_, true)) {
    text_.context.warnings.add("{}: labels such as {} were shortened to plain numbers",
                               text_.name(), cell);
  }
  return label;
}

std::optional<TwinLabels> find_twin_labels(const LabelIndex& labels, NodeId from) {
  const TextList& texts = labels.labels();
  LabelIndex spellings;  // the usual ones, of the labels that are written otherwise
  std::vector<NodeId> first_so_spelled;
  for (NodeId node = 0; node < labels.size(); ++node) {
    if (is_plain_integer(texts[node])) continue;
    const std::string usual = usual_spelling(texts[node]);
    if (usual == texts[node]) continue;
    const NodeId spelling = spellings.add(usual);
    if (spelling == first_so_spelled.size()) first_so_spelled.push_back(node);
    const NodeId earlier = first_so_spelled[spelling];
    for (const NodeId twin : {labels.find(usual).value_or(node), earlier}) {
      if (twin == node || std::max(twin, node) < from) continue;
      return TwinLabels{texts[std::min(twin, node)], texts[std::max(twin, node)]};
    }
  }
  return std::nullopt;
}

void note_doubtful_labels(const LabelIndex& labels, NodeId from, TextReader& text) {
  if (const auto twins = find_twin_labels(labels, from)) {
    text.context.warnings.add(
        "{}: labels such as {} and {} are different nodes; if they mean one, write them alike",
        text.name(), quote(twins->first), quote(twins->second));
  }
  for (const char* code : {"-1", "-2", "-9", "-99", "-999"}) {
    const auto node = labels.find(code);
    if (!node || *node < from) continue;
    text.context.warnings.add(
        "{}: negative labels such as {} were read as nodes; if they stand for nobody, remove their "
        "rows",
        text.name(), quote(code));
    break;
  }
  // In these spellings only, since Nan and Na are names.
  for (const char* mark : {"NA", "NaN", "nan", "N/A", "#N/A", "<NA>", "NULL", "null", "None"}) {
    const auto node = labels.find(mark);
    if (!node || *node < from) continue;
    text.context.warnings.add(
        "{}: {} was read as a node; if it means a missing value, remove its rows", text.name(),
        quote(mark));
  }
}

}  // namespace netspread
