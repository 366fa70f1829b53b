#include "options/migration.hpp"

#include "base/text.hpp"
#include "options/spec.hpp"
#include "simulate/horizon.hpp"

namespace netspread {
namespace {

constexpr std::string_view last_with_old_defaults = "0.3.0";

struct OldDefault {
  std::string_view commands;
  const char* option;
  const char* value;
};

constexpr std::array<OldDefault, 7> old_defaults = {{
    {"simulate", "major", "starts+5%"},
    {"predict", "method", "individual"},
    {"threshold", "verdict", "mean-field"},
    {"immunize", "objective", "r0"},
    {"fit", "first_row", "since-start"},
    {"fit infer", "unlisted", "unknown"},
    {"simulate fit infer threshold predict bounds calibrate segregate immunize influence",
     "rounding", "nearest"},
}};

std::string with_old_playback(std::string text) {
  const Spec spec(text, "--temporal");
  const auto add = [&](std::string_view setting) {
    text += fmt::format("{}{}", text.find(':') == std::string::npos ? ':' : ',', setting);
  };
  if (!spec.has("unit")) add("unit=file");
  if (spec.kind() == "repeat" && !spec.has("period")) add("period=span");
  return text;
}

}  // namespace

std::string defaults_of(std::string_view version) {
  const bool is_old =
      version.starts_with("0.1.") || version.starts_with("0.2.") || version.starts_with("0.3.");
  return is_old ? std::string(last_with_old_defaults) : "";
}

void assume_earlier_defaults(std::string_view command, Job& job) {
  if (job.defaults.empty()) return;
  for (const auto& [commands, option, value] : old_defaults) {
    if (is_one_of(command, commands)) job.assume(option, value);
  }
  if (job.has("policy")) job.assume("ranking", "all");
  if (const auto temporal = job.peek("temporal"))
    job.record("temporal", with_old_playback(*temporal));
}

void assume_earlier_cut_off(const Plan& plan, Job& job) {
  if (job.defaults.empty() || !plan.process.model.has_reactions()) return;
  const bool has_clock = std::ranges::any_of(plan.policies.list, &Policy::is_endless_clock);
  const bool has_measures = !plan.policies.list.empty() || !plan.policies.scalings.empty();
  if (has_clock || (has_measures && plan.can_go_on_for_ever()))
    job.assume("until", fmt::to_string(usual_cut_off(plan)));
}

}  // namespace netspread
