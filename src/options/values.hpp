#pragma once

#include "model/distribution.hpp"
#include "model/value.hpp"
#include "options/spec.hpp"

namespace netspread {

/// Reads `0.1`, `column:NAME`, `by:COLUMN,A=0.1,B=0.3`, `scale:MEASURE,LOW,HIGH` a distribution or
/// an expression. It refuses nothing, as the advice depends on what the value is for.
Value read_value(std::string_view text, std::string source);

/// The same, but a name stands for that parameter.
Value read_value_or_name(std::string_view text, std::string source);

/// Nothing if the spec's kind names no distribution. Refuses bad parameters.
std::optional<Distribution> read_distribution(Spec& spec);

/// Takes all of the spec's keys, whose values must be numbers.
NamedNumbers take_numbers(Spec& spec);

}  // namespace netspread
