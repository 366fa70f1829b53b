#include "theory/idle_options.hpp"

#include "base/text.hpp"

namespace netspread {

OptionList idle_run_options() {
  constexpr const char* help = "Accepted as in simulate, but plays no part: there are no runs";
  return {{"runs", OptionKind::value, "N", help},
          {"engine", OptionKind::value, "NAME", help},
          {"major", OptionKind::value, "N|P%", help}};
}

OptionList idle_outbreak_options() {
  constexpr const char* help =
      "Accepted as in simulate, but plays no part: no outbreak is followed";
  OptionList options = idle_run_options();
  options.insert(options.begin(), {{"infect", OptionKind::list, "CHOICE", help},
                                   {"until", OptionKind::value, "T", help},
                                   {"every", OptionKind::value, "DT", help}});
  return options;
}

void note_idle_options(const OptionList& options, std::string_view why, Job& job) {
  std::vector<std::string> given;
  for (const OptionInfo& option : options) {
    const std::string name(option.name);
    if (!job.list(name).empty()) given.push_back(flag_name(name));
  }
  if (given.empty()) return;
  job.warnings.add("{} {} no part in this answer, as {}", join(given),
                   given.size() == 1 ? "plays" : "play", why);
}

}  // namespace netspread
