#include "options/option.hpp"

#include <algorithm>

namespace netspread {

OptionList joined(std::initializer_list<OptionList> lists) {
  OptionList all;
  for (const OptionList& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

OptionList picked(OptionList options, std::initializer_list<std::string_view> names) {
  std::erase_if(options,
                [&](const OptionInfo& info) { return std::ranges::count(names, info.name) == 0; });
  return options;
}

}  // namespace netspread
