#pragma once

#include "model/expression.hpp"

namespace netspread {

/// Reads numbers and names joined by + - * / ^, with brackets, exp() and log(). A name may start
/// with `source.` or `target.`. Refuses anything else, in a message that starts with `where`.
Expression read_expression(std::string_view text, std::string_view where);

}  // namespace netspread
