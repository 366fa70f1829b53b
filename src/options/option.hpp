// The declaration of an option, from which the command line, scenario files and Python all work.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace netspread {

/// Option names as in a scenario file, with their values as text. A repeated option repeats.
using Options = std::multimap<std::string, std::string>;

enum class OptionKind {
  value,
  flag,     // "true" or "false"
  list,     // may be repeated
  operand,  // given without a name on the command line
};

enum class OptionType {
  boolean,
  count,
  number,
  time,
  name,         // a word, or the name of a column
  text,         // with a syntax of its own
  file,         // or a folder
  network,      // a file or a generator
  layer,        // NAME=NETWORK
  model,        // a file or a preset
  node_values,  // see read_value()
  period,
  selector,  // of nodes; it may name a file
  action,    // a verb, and then perhaps a selector
};

struct OptionInfo {
  std::string_view name;
  OptionKind kind;
  OptionType type;
  std::string_view placeholder;
  std::string_view help;
};
using OptionList = std::vector<OptionInfo>;

OptionList joined(std::initializer_list<OptionList> lists);

/// Those with these names.
OptionList picked(OptionList options, std::initializer_list<std::string_view> names);

}  // namespace netspread
