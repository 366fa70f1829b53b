#pragma once

#include <variant>
#include "base/text.hpp"
#include "model/distribution.hpp"
#include "model/expression.hpp"
#include "network/attributes.hpp"

namespace netspread {

/// What the user gave for a parameter, before it meets a network.
struct Value {
  /// It is refused only if something needs it. Without a cause, it has no known form.
  struct Unusable {
    std::string cause;
  };
  struct Parameter {};  // that which `text` names
  struct Column {
    std::string name;
  };
  struct ByGroup {
    std::string column;
    NamedNumbers values;
  };
  /// A column or measure, stretched to a range.
  struct Rescaled {
    std::string column;
    double low;
    double high;
  };

  /// A distribution or a `by:` whose numbers are expressions.
  struct Parametric {
    std::string kind;
    std::string column;  // of `by`
    std::vector<std::pair<std::string, Expression>> numbers;
  };

  std::variant<Unusable, double, Parameter, Column, ByGroup, Rescaled, Distribution, Expression,
               Parametric>
      form;
  std::string text;    // as written, for messages and records
  std::string source;  // such as "--beta"

  /// Null if it has another form.
  template <typename Form>
  const Form* get() const {
    return std::get_if<Form>(&form);
  }
  std::string where() const { return fmt::format("{} {}", source, quote(text)); }
  /// Gives its own fault if it has one, and else the advice.
  [[noreturn]] void refuse_form(std::string_view advice) const {
    if (get<Unusable>() != nullptr && !get<Unusable>()->cause.empty())
      throw InputError(get<Unusable>()->cause);
    refuse("{}: {}", where(), advice);
  }
};

}  // namespace netspread
