// By recursive descent. ^ binds tightest and to the right, so -a^b is -(a^b), and a^-b is a^(-b).
#include "options/expression.hpp"
#include <charconv>
#include "model/model.hpp"

namespace netspread {
namespace {

constexpr std::size_t longest_expression = 1000;
constexpr int deepest_expression = 50;

/// The date that a text starts with, such as 2024-03-12, 2024-03 or 12/03/2024; or nothing.
std::string_view leading_date(std::string_view text) {
  const std::string_view start = text.substr(0, text.find_first_not_of("0123456789-/"));
  const std::size_t mark = start.find_first_of("-/");
  if (mark == std::string_view::npos) return {};
  const std::vector<std::string> parts = split(start, start[mark]);
  const auto is_year = [](const std::string& part) {
    return part.size() == 4 && (part.starts_with("19") || part.starts_with("20"));
  };
  const auto is_padded = [](const std::string& part) { return part.size() == 2 && part[0] == '0'; };
  const bool is_date =
      std::ranges::any_of(parts, is_padded) ||
      (parts.size() > 2 && (is_year(parts[0]) || is_year(parts[2]))) ||
      (parts.size() == 2 && start[mark] == '-' && is_year(parts[0]) && parts[1].size() == 2);
  return is_date ? start : std::string_view();
}

class ExpressionReader {
 public:
  ExpressionReader(std::string_view text, std::string_view where) : rest_(text), where_(where) {}

  Expression read() {
    if (rest_.size() > longest_expression)
      refuse("{}: an expression may have at most {}", where_,
             counted(longest_expression, "character"));
    Expression whole = sum();
    if (!trim(rest_).empty()) fail("one of + - * / ^");
    return whole;
  }

 private:
  using Kind = Expression::Kind;

  [[noreturn]] void fail(std::string_view wanted) const {
    refuse("{}: expected {} {}", where_, wanted,
           trim(rest_).empty() ? "at the end" : "before " + quote(trim(rest_)));
  }

  bool take(char sign) {
    rest_ = trim(rest_);
    if (!rest_.starts_with(sign)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  static Expression joined(Kind kind, Expression left, Expression right) {
    Expression both{kind};
    both.operands.push_back(std::move(left));
    both.operands.push_back(std::move(right));
    return both;
  }

  Expression sum() {
    Expression left = product();
    for (bool adds = false; (adds = take('+')) || take('-');)
      left = joined(adds ? Kind::add : Kind::subtract, std::move(left), product());
    return left;
  }

  Expression product() {
    Expression left = signed_power();
    for (bool times = false; (times = take('*')) || take('/');)
      left = joined(times ? Kind::multiply : Kind::divide, std::move(left), signed_power());
    return left;
  }

  Expression signed_power() {
    if (++depth_ > deepest_expression)
      refuse("{}: it is nested more than {} deep", where_, deepest_expression);
    const bool negative = take('-');
    Expression value = negative ? signed_power() : atom();
    if (negative) {
      value = value.kind == Kind::number ? Expression{.number = -value.number}
                                         : joined(Kind::multiply, {.number = -1}, std::move(value));
    } else if (take('^')) {
      value = joined(Kind::power, std::move(value), signed_power());
    }
    --depth_;
    return value;
  }

  Expression bracketed() {
    Expression inner = sum();
    if (!take(')')) fail("a closing bracket");
    return inner;
  }

  std::string word() {
    std::size_t length = 0;
    while (length < rest_.size() && is_name(rest_.substr(0, length + 1))) ++length;
    if (length == 0) fail("a number, a parameter or a bracket");
    return std::string(std::exchange(rest_, rest_.substr(length)).substr(0, length));
  }

  Expression atom() {
    if (take('(')) return bracketed();
    if (rest_.find_first_of("0123456789.") == 0) {
      if (const std::string_view date = leading_date(rest_); !date.empty()) {
        refuse(
            "{}: {} looks like a date, and only at, from and to take one, by itself; if it is "
            "arithmetic, put spaces around its signs",
            where_, date);
      }
      Expression number;
      const auto [end, fault] =
          std::from_chars(rest_.data(), rest_.data() + rest_.size(), number.number);
      if (fault != std::errc()) fail("a finite number");
      rest_.remove_prefix(end - rest_.data());
      return number;
    }
    const std::string name = word();
    if ((name == "source" || name == "target") && take('.'))
      return {Kind::name, 0, word(), name == "source" ? End::source : End::target};
    if (!take('(')) return {Kind::name, 0, name};
    if (name != "exp" && name != "log")
      refuse("{}: {} is not a function; there are exp and log", where_, quote(name));
    return {.kind = name == "exp" ? Kind::exp : Kind::log, .operands = {bracketed()}};
  }

  std::string_view rest_;
  std::string_view where_;
  int depth_ = 0;
};

}  // namespace

Expression read_expression(std::string_view text, std::string_view where) {
  return ExpressionReader(text, where).read();
}

}  // namespace netspread
