#include "options/plan.hpp"
#include <algorithm>
#include <limits>
#include "base/durations.hpp"
#include "options/interventions.hpp"
#include "options/migration.hpp"
#include "options/model.hpp"
#include "options/network.hpp"
#include "options/policies.hpp"
#include "options/selectors.hpp"
#include "options/values.hpp"
#include "simulate/horizon.hpp"
#include "simulate/run/quasi_stationary.hpp"
#include "simulate/statistics/major.hpp"

namespace netspread {
namespace {

std::optional<double> read_time(const Plan& plan, Job& job, const std::string& name,
                                bool may_be_0) {
  if (plan.process.time == Time::discrete) {
    const auto steps = job.count(name, may_be_0 ? 0 : 1, max_steps);
    return steps ? std::optional(static_cast<double>(*steps)) : std::nullopt;
  }
  const auto time = job.number(name);
  if (may_be_0 && time == 0) return 0.0;
  if (time && (*time < shortest_time || *time > longest_time)) {
    refuse("{} must be above 0, from 1e-100 to 1e100", flag_name(name));
  }
  return time;
}

void read_delay(OpenProblem& open, Job& job) {
  const auto text = job.text("transmission_delay");
  if (!text) return;
  Spec spec(*text, "--transmission-delay");
  if (open.parameters.time == Time::discrete)
    refuse("{}: it needs --time continuous", spec.where());
  open.delay = read_distribution(spec);
  open.delay_where = spec.where();
  if (!open.delay || open.delay->mean() == 0) {
    refuse(
        "{}: write a delay above 0, like fixed:2, gamma:shape=2,mean=5, lognormal:mean=5,sd=2 or "
        "weibull:shape=2,mean=5",
        spec.where());
  }
}

std::optional<TimeLength> take_length(Spec& spec, std::string_view key) {
  const auto text = spec.take(key);
  if (!text) return std::nullopt;
  const auto seconds = to_duration(*text), length = seconds ? seconds : to_number(*text);
  if (!length)
    refuse("{}: {} is not a number, or a length like 20s, 5min, 1h or 1d", spec.where(),
           quote(*text));
  if (*length < 1 / largest_contact_time || *length > largest_contact_time) {
    refuse("{}: {} must be above 0, from 1e-19 to 1e19", spec.where(), key);
  }
  return TimeLength{*length, seconds.has_value()};
}

void take_start(Spec& spec, Playback& playback) {
  const auto text = spec.take("start");
  if (!text) return;
  playback.starts_at_random = *text == "random";
  if (playback.starts_at_random && !playback.repeat)
    refuse("{}: start=random needs a list that repeats", spec.where());
  if (playback.starts_at_random) return;
  playback.start = to_number(*text);
  playback.start_time = playback.start ? to_compact_timestamp(*text) : to_timestamp(*text);
  if (!playback.start && !playback.start_time) {
    refuse("{}: write start as a number, or like 2024-03-01, 2024-03-01T09:30 or 09:30",
           spec.where());
  }
}

Playback read_playback(const std::string& text) {
  Spec spec(text, "--temporal");
  constexpr const char* usage = "once:resolution=20,unit=3600 or repeat:resolution=20,period=86400";
  Playback playback{spec.where(), spec.kind() == "repeat"};
  if (!playback.repeat && spec.kind() != "once")
    refuse("{}: write it like {}", spec.where(), usage);
  const auto take_word = [&](std::string_view key, std::string_view word) {
    return Spec(spec).take(key) == word && spec.take(key);
  };
  playback.has_file_unit = take_word("unit", "file");
  playback.has_no_gap = playback.repeat && take_word("period", "span");
  playback.unit = take_length(spec, "unit");
  playback.resolution = take_length(spec, "resolution");
  if (playback.repeat) playback.period = take_length(spec, "period");
  if (const auto unit = take_length(spec, "file_unit")) {
    if (!unit->in_seconds) refuse("{}: file_unit needs a unit, as in file_unit=1s", spec.where());
    playback.file_unit = unit->value;
  }
  take_start(spec, playback);
  spec.finish(0, usage);
  return playback;
}

void read_conditions(OpenProblem& open, Job& job) {
  for (const OptionInfo& option : condition_options()) {
    if (open.model.has_reactions() || !job.has(std::string(option.name))) continue;
    refuse("{} needs a model of states and reactions, which {} is not", flag_name(option.name),
           open.model.name);
  }
  read_delay(open, job);
  if (const auto text = job.text("temporal"))
    open.temporal =
        std::make_shared<const TemporalNetwork>(*open.network, read_playback(*text), job);
  read_policies(open, job);
  read_interventions(open, job);
}

void read_logged_runs(Plan& plan, Job& job) {
  const auto runs = job.text("log_runs");
  if (!runs) return;
  plan.logged_runs = static_cast<std::uint32_t>(
      *runs == "all" ? plan.runs : parse_count(*runs, "--log-runs", 0, plan.runs));
  if (plan.logged_runs > max_logged_events)
    refuse("--log-runs: a log holds at most {}; log fewer runs",
           counted(max_logged_events, "event"));
}

}  // namespace

OptionList plan_options() {
  using enum OptionKind;
  return {
      {"until", value, OptionType::time, "T",
       "When to stop. Default: once nothing can change, or 100 if the model can go on for ever"},
      {"every", value, OptionType::time, "DT", "The spacing of the curves' points"},
      {"group_by", value, OptionType::name, "COLUMN",
       "Also gives results for each value of a node column"},
      {"runs", value, OptionType::count, "N", "How many runs. Default: 1000"},
      {"run_seed", value, OptionType::count, "N",
       "Seeds the runs alone, so that --seed can hold a generated network, a split or drawn values "
       "fixed. Default: --seed"},
  };
}

OptionList condition_options() {
  using enum OptionKind;
  return {
      {"transmission_delay", value, OptionType::period, "PERIOD",
       "In continuous time, the wait for each attempt to infect along an edge, written like a "
       "period. --beta is then the chance that it succeeds, by default 1"},
      {"temporal", value, OptionType::text, "SPEC",
       "Follows the times of a contact list: once:resolution=20 or repeat:resolution=20. Add "
       "unit=1h, start=TIME or random, period=1d or file_unit=1s. Plain numbers are in the file's "
       "unit"},
      {"intervene", list, OptionType::action, "ACTION",
       "immunize:CHOICE, infect:CHOICE, isolate:CHOICE or scale:beta=0.5, with at=TIME or "
       "from=TIME,to=TIME. A scale may add layer=NAME. Its numbers may be parameters"},
      {"policy", list, OptionType::file, "FILE",
       "Statuses, and the policies that give them: isolation, tracing, closures, vaccination"},
      {"ranking", value, OptionType::name, "AMONG",
       "Of top: and bottom: in a policy: eligible (default) ranks those who pass was, if and "
       "unless, and a limit follows that rank; all ranks everyone, and a limit picks at random"},
      {"stop_when", value, OptionType::text, "CONDITION",
       "Ends a run once it holds: \"infected < 1\" or \"cumulative.I >= 5%\""},
      {"log_runs", value, OptionType::text, "N|all",
       "Logs the first N runs: events.csv, transmissions.csv and generations.csv"},
      {"quasi_stationary", flag, OptionType::boolean, "",
       "For SIS: a run that dies out goes on from its own past, which shows the real threshold"},
  };
}

OpenProblem read_open_problem(const Network& network, Job& job, Use use) {
  OpenProblem open = read_open_model(network, job);
  open.seed = job.seed();
  open.policies.steered = use == Use::stepping;
  read_conditions(open, job);
  std::vector<OpenStart> starts = read_starts(open.model, network, job, use != Use::plain);
  if (std::ranges::any_of(starts,
                          [](const OpenStart& each) { return each.who.size.has_value(); })) {
    open.open_starts = std::move(starts);
    return open;
  }
  std::vector<InitialConditions::Draw> wishes;
  wishes.reserve(starts.size());
  for (auto& [who, state] : starts) wishes.push_back({std::move(who.selector), state});
  open.starts = place_initial_conditions(std::move(wishes), open.model, network, job.control);
  return open;
}

Plan begin_plan(Problem problem, Job& job) {
  Plan plan{std::move(problem)};
  plan.runs = static_cast<std::uint32_t>(job.count("runs", 1, max_runs).value_or(1000));
  plan.setup_seed = job.seed();
  plan.seed =
      job.count("run_seed", 0, std::numeric_limits<std::int64_t>::max()).value_or(plan.setup_seed);
  return plan;
}

Plan read_plan(Problem problem, Job& job) {
  Plan plan = begin_plan(std::move(problem), job);
  read_logged_runs(plan, job);
  plan.quasi_stationary = job.flag("quasi_stationary");
  assume_earlier_cut_off(plan, job);
  const auto until = read_until(plan, job);
  set_horizon(plan, until, read_time(plan, job, "every", false), job.warnings);
  plan.groups = read_groups(plan.network(), job);
  if (plan.quasi_stationary) check_quasi_stationary(plan);
  return plan;
}

Plan read_plan(const Network& network, Job& job, Use use) {
  return read_plan(bind_problem(read_open_problem(network, job, use), {}, job), job);
}

std::optional<double> read_until(const Plan& plan, Job& job) {
  return read_time(plan, job, "until", true);
}

OptionList time_unit_options() {
  return {
      {"time_unit", OptionKind::value, OptionType::name, "UNIT",
       "Names the unit of time in the results: second, minute, hour, day, week, month or year"}};
}

std::string read_time_unit(const Plan& plan, Job& job) {
  if (!job.has("time_unit")) return "";
  std::string name =
      job.choice("time_unit", {"second", "minute", "hour", "day", "week", "month", "year"});
  if (plan.temporal && !plan.temporal->unit_name().empty() && plan.temporal->unit_name() != name) {
    refuse("--time-unit: under --temporal the unit is {}; change it there, as in unit=1d",
           quote(plan.temporal->unit_name()));
  }
  return name;
}

OptionList major_options() {
  return {{"major", OptionKind::value, OptionType::text, "N|P%",
           "The size from which an outbreak is major; starts+5% adds a share of the other "
           "susceptible nodes to the starts. Default: the starts and 5% of those they can reach"}};
}

void read_major_threshold(Plan& plan, Job& job) {
  constexpr std::string_view beyond_starts = "starts+";
  const auto text = job.text("major");
  if (!text) {
    const MajorCut cut = default_major_cut(plan, job.control);
    plan.major_threshold = cut.threshold();
    plan.tells_major = !cut.is_too_low();
  } else if (text->starts_with(beyond_starts)) {
    const std::string share = text->substr(beyond_starts.size());
    if (!share.ends_with('%')) refuse("--major: write it like starts+5%, 5% or 100");
    parse_count_or_share(share, "--major", 0);  // It checks the range.
    plan.major_threshold =
        major_cut_among_all(plan, 100 * parse_share(share, "--major")).threshold();
  } else {
    plan.major_threshold =
        static_cast<NodeId>(parse_count_or_share(*text, "--major", plan.network().node_count()));
  }
}

OptionList engine_options() {
  return {{"engine", OptionKind::value, OptionType::name, "NAME",
           "auto (default); lanes for many runs; frontier for few runs or small outbreaks; events "
           "for continuous time"}};
}

const EngineInfo* read_engine(const Plan& plan, Job& job) {
  std::vector<std::string> names = {"auto"};
  for (const EngineInfo& engine : engines()) names.emplace_back(engine.name);
  const EngineInfo* engine = engine_named(job.choice("engine", names));
  if (engine != nullptr) check_engine(*engine, plan);
  return engine;
}

}  // namespace netspread
