#include "options/table.hpp"

#include <algorithm>

#include "base/durations.hpp"
#include "formats/table/cells.hpp"
#include "options/spec.hpp"

namespace netspread {
namespace {

std::string_view without_quotes(std::string_view text) {
  text = trim(text);
  const bool quoted =
      text.size() > 1 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
  return quoted ? text.substr(1, text.size() - 2) : text;
}

}  // namespace

ColumnChoice read_column_choice(const std::string& text) {
  if (text.find('=') == std::string::npos) return {split(text, ','), {}};
  Spec spec("columns:" + text, "--columns");
  if (!spec.arguments().empty()) {
    refuse("--columns: {} has no role; write all like source=from,target=to, or all in order",
           quote(spec.arguments().front()));
  }
  ColumnChoice choice;
  for (const auto& [role, name] : spec.take_all()) {
    if (!is_one_of(role, "source target time date end duration weight")) {
      refuse("--columns: {} is not source, target, time, date, end, duration or weight",
             quote(role));
    }
    if (name.empty()) refuse("--columns: name a column after {}=", role);
    choice.by_role[role] = name;
  }
  const auto has = [&](const char* role) { return choice.by_role.contains(role); };
  if (has("source") != has("target")) refuse("--columns: name both source and target, or neither");
  if (has("end") && has("duration")) refuse("--columns: name either end or duration");
  if (has("date") && !has("time")) {
    choice.by_role["time"] = choice.by_role["date"];
    choice.by_role.erase("date");
  }
  return choice;
}

Condition read_condition(const std::string& text) {
  Condition condition;
  condition.where = "--where " + quote(text);
  const std::size_t start = std::min(text.find_first_of("<>=!"), text.size());
  const std::size_t end = std::min(text.find_first_not_of("<>=!", start), text.size());
  const std::string sign = text.substr(start, end - start);
  const std::string_view value = trim(std::string_view(text).substr(end));
  condition.column = without_quotes(std::string_view(text).substr(0, start));
  condition.text = without_quotes(value);
  const bool quoted = condition.text != value;
  if (condition.column.empty() || value.empty() || !is_one_of(sign, "= == != < <= > >=") ||
      (!quoted && value.find_first_of("<>=") != std::string_view::npos)) {
    refuse(
        "{}: write one comparison, like \"distance <= 4\", with =, !=, <, <=, > or >=; repeat "
        "--where for more",
        condition.where);
  }
  condition.keeps_less = sign[0] == '<' || sign == "!=";
  condition.keeps_greater = sign[0] == '>' || sign == "!=";
  condition.keeps_equal = sign.back() == '=' && sign != "!=";
  if (quoted && condition.keeps_less == condition.keeps_greater) return condition;
  condition.number = to_number(condition.text);
  if (const std::string word = lower(condition.text); word == "true" || word == "false") {
    condition.number = word == "true" ? 1 : 0;
  }
  condition.time = to_timestamp(condition.text);
  condition.duration = to_duration(condition.text);
  if (!condition.time && is_timestamp(condition.text)) {
    refuse("{}: day and month could be either way round; write it like 2024-03-01",
           condition.where);
  }
  return condition;
}

DateStyle read_date_style(const std::string& text) {
  if (text == "dmy") return {DateOrder::dmy};
  if (text == "mdy") return {DateOrder::mdy};
  if (text == "ymd") return {DateOrder::ymd};
  if (text != "numbers") refuse("--dates: {} is not dmy, mdy, ymd or numbers", quote(text));
  return {std::nullopt, true};
}

}  // namespace netspread
