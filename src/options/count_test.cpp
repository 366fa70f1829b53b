#include "options/count_test.hpp"
#include <algorithm>
#include "options/values.hpp"

namespace netspread {
namespace {

struct ComparedSides {
  std::string_view left, sign, right;
};

ComparedSides sides_of(std::string_view text, const std::string& where) {
  const std::size_t start = std::min(text.find_first_of("<>=!"), text.size());
  const std::size_t end = std::min(text.find_first_not_of("<>=!", start), text.size());
  const ComparedSides sides{trim(text.substr(0, start)), text.substr(start, end - start),
                            trim(text.substr(end))};
  constexpr std::array<std::string_view, 7> signs = {"<", "<=", ">", ">=", "=", "==", "!="};
  if (sides.left.empty() || sides.right.empty() || std::ranges::count(signs, sides.sign) == 0 ||
      sides.right.find_first_of("<>=") != std::string_view::npos) {
    refuse("{}: {} is not one comparison like 'I >= 3', 'cumulative.I > 5%' or 'new.I < 1'", where,
           quote(text));
  }
  return sides;
}

}  // namespace

Value threshold_of(const std::string& text, const std::string& where) {
  std::string_view right = sides_of(text, where).right;
  if (right.ends_with('%')) right.remove_suffix(1);
  return read_value_or_name(trim(right), where);
}

CountTest read_count_test(const std::string& text, const std::string& where,
                          std::span<const Quantity> quantities) {
  const auto [left, sign, right] = sides_of(text, where);
  CountTest test{.text = text};
  const std::size_t dot = left.find('.');
  if (dot != std::string_view::npos) {
    const std::vector<std::string> counts = {"cumulative", "new"};
    test.count = find_name(counts, left.substr(0, dot), "a kind of count", where) == 0
                     ? CountTest::Count::cumulative
                     : CountTest::Count::recent;
  }
  test.quantity = find_quantity(quantities, left.substr(dot + 1), where);
  test.if_less = sign[0] == '<' || sign == "!=";
  test.if_greater = sign[0] == '>' || sign == "!=";
  test.if_equal = sign.back() == '=' && sign != "!=";

  test.in_percent = right.ends_with('%');
  return test;
}

}  // namespace netspread
