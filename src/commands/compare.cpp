#include <filesystem>

#include <algorithm>
#include <cmath>
#include "base/text.hpp"
#include "commands/command.hpp"
#include "infer/draw_batches.hpp"
#include "report/comparison.hpp"
#include "store/fixed_draws.hpp"
#include "store/stored_runs.hpp"

namespace netspread {
namespace {

Comparison::Side side_of(const StoredRuns& stored, const Comparison& comparison,
                         Warnings& warnings) {
  auto [values, batches] = stored.read_outcome(comparison.outcome);
  Comparison::Side side{stored.name, stored.nodes, std::move(values), std::move(batches)};
  if (stored.draws_from_fit && side.batches.empty()) {
    warnings.add(
        "the runs in {} are from an earlier netspread, so the interval leaves out the sampling "
        "error of their fit; simulate them again",
        stored.name);
  }
  for (double& value : side.values) value /= comparison.as_share ? stored.nodes : 1;
  return side;
}

/// Where the folders share a parent, their own names tell them apart.
void shorten_names(Comparison& comparison) {
  const std::filesystem::path first = comparison.sides[0].name, second = comparison.sides[1].name;
  if (first.parent_path() != second.parent_path() || !first.has_filename()) return;
  if (!second.has_filename()) return;
  comparison.sides[0].name = first.filename();
  comparison.sides[1].name = second.filename();
}

/// Whether the outcome could be another if the runs had gone on for longer.
bool was_cut_off(const StoredRuns& stored, const std::string& outcome) {
  if (std::isinf(stored.until)) return false;
  if (outcome == "ever_infected" && stored.had_stopped_spreading) return false;
  return std::ranges::max(stored.read_outcome("end_time").values) >= stored.until;
}

/// Policies go on acting, and costing time, up to --until.
bool counts_to_until(const std::string& outcome, const StoredRuns& stored) {
  return outcome == "time_lost" || outcome.starts_with("time_in_") ||
         outcome.starts_with("fired_") ||
         std::ranges::any_of(stored.statuses, [&](const std::string& status) {
           return outcome == "entered_" + status;
         });
}

bool have_unlike_units(const StoredRuns& first, const StoredRuns& second) {
  return !first.time_unit.empty() && !second.time_unit.empty() &&
         first.time_unit != second.time_unit;
}

void refuse_unlike_units(const StoredRuns& first, const StoredRuns& second,
                         const std::string& outcome) {
  const bool is_time = outcome.starts_with("time_") || outcome.ends_with("_time");
  if (!is_time || !have_unlike_units(first, second)) return;
  refuse("{} is in another unit in {} ({}) than in {} ({}); simulate both in the same unit",
         outcome, quote(first.name), first.time_unit, quote(second.name), second.time_unit);
}

void refuse_unlike_stops(const StoredRuns& first, const StoredRuns& second) {
  const StoredRuns& stopped = first.was_stopped ? first : second;
  if (first.stop_rule == second.stop_rule || !stopped.was_stopped) return;
  refuse(
      "runs in {} were stopped once {}, and those in the other were not; simulate both with the "
      "same --stop-when",
      quote(stopped.name), quote(stopped.stop_rule));
}

void refuse_unlike_ends(const StoredRuns& first, const StoredRuns& second,
                        const std::string& outcome) {
  if (first.until == second.until && !have_unlike_units(first, second)) return;
  const auto end_of = [](const StoredRuns& stored) {
    if (std::isinf(stored.until)) return std::string("their own end");
    return fmt::format("time {}{}", readable(stored.until),
                       stored.time_unit.empty() ? "" : " (unit: " + stored.time_unit + ")");
  };
  const bool is_same_end = std::isinf(first.until) && std::isinf(second.until);
  if (is_same_end || !(counts_to_until(outcome, first) || was_cut_off(first, outcome) ||
                       was_cut_off(second, outcome)))
    return;
  refuse(
      "the runs in {} go to {}, and those in {} to {}, which by itself changes {}; simulate both "
      "with the same --until",
      quote(first.name), end_of(first), quote(second.name), end_of(second), outcome);
}

/// The tests need all but the runs to be the same draw. Returns what isn't.
std::vector<std::string> check_seeds(const StoredRuns& first, const StoredRuns& second,
                                     Warnings& warnings) {
  constexpr const char* advice =
      "give both the same --seed, or sweep the seed to average over draws";
  if (!first.drawn_once || !second.drawn_once) {
    if (first.seed != second.seed) {
      warnings.add(
          "if the seeds also drew a network, a split or values for the nodes, the interval leaves "
          "that out; then {}",
          advice);
    }
    return {};
  }
  std::vector<std::string> redrawn = unshared_draws(*first.drawn_once, *second.drawn_once);
  if (!redrawn.empty()) {
    warnings.add(
        "the interval leaves out the draw of the {}, which is not the same in both and can make a "
        "difference by itself; {}",
        join(redrawn, " and the "), advice);
  }
  return redrawn;
}

void test_difference(Comparison& comparison, const Control& control) {
  const auto& [first, second] = comparison.sides;
  std::optional<Interval>& interval = comparison.interval;
  interval = (comparison.is_paired ? paired_difference_interval : difference_interval)(
      first.values, second.values);
  comparison.test = (comparison.is_paired ? test_paired_distributions : test_distributions)(
      first.values, second.values, control);
  if (!interval || (first.batches.empty() && second.batches.empty())) return;
  // Batches are few, so by chance they may show less error than the runs alone do.
  const BatchedDifference batched =
      batched_difference({first.values, first.batches}, {second.values, second.batches});
  const double middle = (interval->low + interval->high) / 2;
  interval = {std::min(interval->low, middle - batched.half_width),
              std::max(interval->high, middle + batched.half_width)};
  comparison.test.p_value = std::max(comparison.test.p_value, batched.p_value);
}

Output run_compare(Request& request) {
  const StoredRuns first("first", request);
  const StoredRuns second("second", request);
  const bool deaths = first.model == "bitstring" && second.model == "bitstring";
  Comparison comparison;
  comparison.outcome = request.text("outcome").value_or(deaths ? "D" : "ever_infected");
  comparison.counts_nodes = comparison.outcome != "peak_time" && comparison.outcome != "end_time";
  comparison.as_share = comparison.counts_nodes && request.flag("share");
  comparison.margin = request.number("margin");
  if (comparison.margin && *comparison.margin <= 0) refuse("--margin must be above 0");
  if (comparison.as_share && comparison.margin >= 1) {
    refuse("--margin: with --share it is a share too, so write 0.05 for 5%");
  }
  request.check_inputs();
  comparison.sides = {side_of(first, comparison, request.warnings),
                      side_of(second, comparison, request.warnings)};
  refuse_unlike_units(first, second, comparison.outcome);
  refuse_unlike_stops(first, second);
  refuse_unlike_ends(first, second, comparison.outcome);
  comparison.is_paired = first.run_seed == second.run_seed;
  shorten_names(comparison);
  if (first.nodes != second.nodes && comparison.counts_nodes && !comparison.as_share) {
    request.warnings.add("the networks have {} and {} nodes; to compare shares, add --share",
                         readable(first.nodes), readable(second.nodes));
  }
  if (const auto fewest = std::min(first.runs, second.runs); fewest > 1 && fewest < 50) {
    request.warnings.add(
        "{} may miss rare large outbreaks, and then the interval is too narrow; use 100 or more",
        counted(fewest, "run"));
  }
  comparison.redrawn = check_seeds(first, second, request.warnings);
  test_difference(comparison, request.control);
  return report_comparison(comparison);
}

}  // namespace

Command compare_command() {
  using enum OptionKind;
  return {"compare",
          "Do two results differ?",
          "netspread compare flu flu-with-masks --margin 10",
          {{"first", operand, OptionType::file, "DIR", "A folder that simulate --out wrote"},
           {"second", operand, OptionType::file, "DIR",
            "Another. Differences are the first minus the second"},
           {"outcome", value, OptionType::name, "NAME",
            "A column of runs.csv. Default: ever_infected, or D for bitstring"},
           {"share", flag, OptionType::boolean, "",
            "Compares shares of the nodes, for networks of different sizes"},
           {"margin", value, OptionType::number, "X",
            "Tests whether the means are equivalent to within this much"}},
          run_compare};
}

}  // namespace netspread
