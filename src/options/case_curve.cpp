#include "options/case_curve.hpp"

#include "base/dates.hpp"
#include "formats/table/cells.hpp"
#include "infer/particle_filter.hpp"
#include "options/count_test.hpp"
#include "options/model.hpp"
#include "options/outbreak_data.hpp"
#include "options/plan.hpp"
#include "options/table.hpp"
#include "options/values.hpp"
#include "simulate/horizon.hpp"

namespace netspread {
namespace {

enum CurveRole : std::size_t { moment_role, count_role };

/// Nothing if the times are plain numbers.
std::optional<std::vector<Timestamp>> read_curve_dates(const DataTable& table, Job& job) {
  const TextList& cells = table.columns[moment_role];
  const bool compact = cells[0].size() == 8 && to_compact_timestamp(cells[0]);
  if (!compact && !is_timestamp(cells[0])) return std::nullopt;
  const auto text = job.text("dates");
  const DateStyle style = text ? read_date_style(*text) : DateStyle();
  if (compact && style.numbers) return std::nullopt;
  DateOrderFinder finder;
  for (std::size_t row = 0; row < table.size(); ++row) finder.see(cells[row]);
  const auto order = style.order ? style.order : finder.order();
  if (!order && !compact) refuse("{}: {}", table.name, finder.doubt());
  std::vector<Timestamp> dates;
  for (std::size_t row = 0; row < table.size(); ++row) {
    const auto date = compact ? to_compact_timestamp(cells[row]) : to_timestamp(cells[row], *order);
    if (!date || !date->has_date)
      table.fail(row, "{} is not a date; correct it, or use --dates", quote(cells[row]));
    dates.push_back(*date);
  }
  return dates;
}

double seconds_in_unit(const std::string& unit) {
  const std::map<std::string, double> lengths = {{"second", 1},
                                                 {"minute", 60},
                                                 {"hour", 3600},
                                                 {"day", seconds_per_day},
                                                 {"week", 7 * seconds_per_day}};
  if (!lengths.contains(unit))
    refuse("--cases: dates can't be counted in units of {}; give the times as numbers",
           quote(unit));
  return lengths.at(unit);
}

/// A row counts up to the end of its day. Unless the contacts have dates, the first row is taken to
/// cover as long as the second.
std::vector<double> times_of_dates(const std::vector<Timestamp>& dates, const std::string& file,
                                   const Plan& plan, std::string& unit, Warnings& warnings) {
  std::vector<double> ends(dates.size());
  std::ranges::transform(dates, ends.begin(), [](const Timestamp& date) {
    return date.seconds + (date.has_clock ? 0 : seconds_per_day);
  });
  if (plan.temporal && plan.temporal->time_of_date(0)) {
    for (double& end : ends) end = *plan.temporal->time_of_date(end);
    return ends;
  }
  if (unit.empty())
    unit =
        plan.temporal && !plan.temporal->unit_name().empty() ? plan.temporal->unit_name() : "day";
  std::vector<double> sorted = ends;
  std::ranges::sort(sorted);
  const double length = seconds_in_unit(unit),
               origin = sorted[0] - (sorted.size() > 1 ? sorted[1] - sorted[0] : length);
  warnings.add(
      "{}: times are in {}s from the start of {}, when the outbreak is taken to begin; for an "
      "earlier start, give the times as numbers",
      file, unit, format_date(origin));
  for (double& end : ends) end = (end - origin) / length;
  return ends;
}

/// A curve that starts late seldom holds all earlier cases in its first row. A blank row before it
/// says from when that row counts.
void mark_first_interval(CaseCurve& curve, Job& job) {
  std::vector<CaseCurve::Row>& rows = curve.rows;
  if (rows.size() < 2) return;
  const double first = rows[0].time, gap = rows[1].time - first;
  std::vector<double> gaps(rows.size() - 1);
  for (std::size_t row = 0; row < gaps.size(); ++row)
    gaps[row] = rows[row + 1].time - rows[row].time;
  std::ranges::sort(gaps);
  if (first > 200 * gap) {
    refuse(
        "{}, line {}: the outbreak starts at time 0, long before this first row at {}; count the "
        "times from the start, or write dates. If it is meant, add an earlier row with a blank "
        "count",
        curve.file, rows[0].line, first);
  }
  if (curve.counts_present || std::isnan(rows[0].count) || first <= gap * (1 + 1e-9)) return;
  if (!job.has("first_row") && gaps.back() > gaps.front() * (1 + 1e-6)) {
    if (first <= gaps[(gaps.size() - 1) / 2]) return;  // It is no longer than the usual gap.
    refuse(
        "{}, line {}: the rows are unevenly spaced, so this first one, at time {}, may count all "
        "cases "
        "so far or only the last; add --first-row since-start, or --first-row interval for as long "
        "as "
        "the second",
        curve.file, rows[0].line, first);
  }
  if (job.choice("first_row", {"interval", "since-start"}) == "since-start") return;
  job.warnings.add("{}: the first row counts from time {}; --first-row since-start says from 0",
                   curve.file, readable(first - gap));
  rows.insert(rows.begin(), {first - gap, NAN, 0});
}

void read_curve_rows(CaseCurve& curve, const Plan& plan, std::string& time_unit, Job& job) {
  const DataTable table(
      open_data("cases", job),
      {{"time t step day date week"}, {"count cases newcases incidence " + plain_name(curve.name)}},
      job);
  if (table.size() > max_curve_rows)
    refuse("{} has over {}; add them up over longer times", table.name,
           counted(max_curve_rows, "row"));
  curve.file = table.name;
  const auto dates = read_curve_dates(table, job);
  const std::vector<double> times =
      dates ? times_of_dates(*dates, table.name, plan, time_unit, job.warnings)
            : table.numbers(moment_role);
  const std::vector<double> counts = table.numbers(count_role);
  for (std::size_t row = 0; row < table.size(); ++row) {
    check_data_time(table, row, times[row], plan);
    if (!std::isnan(counts[row]) &&
        (counts[row] < 0 || counts[row] > 1e12 || counts[row] != std::floor(counts[row])))
      table.fail(row, "{} is no count; give whole numbers of 0 or more, not smoothed ones",
                 counts[row]);
    curve.rows.push_back({times[row], counts[row], table.lines[row]});
  }
  std::ranges::stable_sort(curve.rows, {}, &CaseCurve::Row::time);
  if (const auto twin = std::ranges::adjacent_find(curve.rows, {}, &CaseCurve::Row::time);
      twin != curve.rows.end())
    refuse("{}, line {}: line {} has the same time; keep one row for each", curve.file,
           twin[1].line, twin->line);
  if (const auto until = read_until(plan, job))
    drop_late_rows(curve.rows, *until, curve.file, job.warnings);
  mark_first_interval(curve, job);
  if (curve.rows[0].time == 0 && !curve.counts_present) {
    job.warnings.add(
        "{}: the row at time 0 was left out, as entries count after the starts, which --infect "
        "gives",
        curve.file);
    curve.rows.erase(curve.rows.begin());
  }
  if (std::ranges::all_of(curve.rows,
                          [](const CaseCurve::Row& row) { return std::isnan(row.count); }))
    refuse("{} has no counts", curve.file);
}

void read_report_delay(CaseCurve& curve, const Plan& plan, Job& job) {
  const auto text = job.text("report_delay");
  if (!text) return;
  Spec spec(to_number(*text) ? "fixed:" + *text : *text, "--report-delay");
  if (curve.counts_present)
    refuse("{}: a delay needs entries, and --count in:{} has none", spec.where(), curve.name);
  curve.delay = read_distribution(spec);
  if (!curve.delay) refuse("{}: write it like fixed:2 or gamma:shape=2,mean=3", spec.where());
  if (plan.process.time == Time::discrete && curve.delay->is_fixed() &&
      curve.delay->mean() != std::floor(curve.delay->mean()))
    refuse("{}: in discrete time it must be a whole number of steps", spec.where());
  if (plan.process.time == Time::discrete)
    curve.delay = in_steps({*curve.delay}, 0, read_rounding(job), spec.where()).period;
}

void read_curve_number(const std::string& name, double& value, std::optional<std::size_t>& place,
                       const OpenPlan& open, Job& job) {
  const auto unknown = std::ranges::find(open.unknowns, name, &Unknown::name);
  if (unknown == open.unknowns.end()) {
    if (const auto text = job.text(name)) value = parse_share(*text, flag_name(name));
    if (value <= 0) refuse("{} must be above 0", flag_name(name));
    return;
  }
  if (job.has(name)) refuse("{} is both unknown and given; keep one", name);
  if (open.plan.process.model.defaults.contains(name))
    refuse("--unknown {}: the model has a parameter of that name too; rename it there", name);
  if (unknown->low < 0) refuse("--unknown {}: it can't be negative", name);
  place = static_cast<std::size_t>(unknown - open.unknowns.begin());
}

}  // namespace

OptionList curve_options() {
  using enum OptionKind;
  return {
      {"cases", value, OptionType::file, "FILE",
       "A case curve, as time,count. The times may be dates"},
      {"count", value, OptionType::text, "WHAT",
       "What it counts: the entries into infected (default) or a state since the row before; or "
       "in:STATE, those in it"},
      {"first_row", value, OptionType::name, "FROM",
       "What a late first row counts: interval (default), as long as the second; or since-start"},
      {"reported", value, OptionType::number, "SHARE",
       "The mean count for each true case. Default: 1. It may be --unknown"},
      {"report_delay", value, OptionType::period, "PERIOD",
       "From an entry to its report, written like a period"},
      {"dispersion", value, OptionType::number, "K",
       "Makes counts negative binomial, with the variance mean + mean^2 / K, and not Poisson. It "
       "may be --unknown"},
  };
}

CaseCurve read_case_curve(OpenPlan& open, std::string& time_unit, Job& job) {
  Plan& plan = open.plan;
  CaseCurve curve;
  const std::string counted_text = job.text("count").value_or("infected");
  curve.counts_present = counted_text.starts_with("in:");
  curve.name = trim(std::string_view(counted_text).substr(curve.counts_present ? 3 : 0));
  curve.quantity = find_quantity(quantities_of(plan.process.model, plan.policies.status_names),
                                 curve.name, "--count");
  read_curve_number("reported", curve.reported, curve.unknown_reported, open, job);
  read_curve_number("dispersion", curve.dispersion, curve.unknown_dispersion, open, job);
  read_report_delay(curve, plan, job);
  read_curve_rows(curve, plan, time_unit, job);
  set_horizon(plan, curve.rows.back().time, std::nullopt, job.warnings);
  return curve;
}

}  // namespace netspread
