#include "report/fit.hpp"

#include "base/text.hpp"
#include "infer/draw_batches.hpp"
#include "report/page/palette.hpp"
#include "report/theory_words.hpp"
#include "report/time_unit.hpp"
#include "simulate/drawn_parameters.hpp"
#include "simulate/statistics/statistics.hpp"

namespace netspread {
namespace {

constexpr double inseparable_correlation = 0.8;

Chart check_chart(const FitCheck& check, const Output& output) {
  const bool is_curve = !check.ahead.median.empty(), is_timed = check.x_name == "time";
  const auto& [q05, median, q95] = is_curve ? check.ahead : check.band;
  const Chart::Style band =
      is_timed && check.x.size() > 1 ? Chart::Style::line : Chart::Style::points;
  return {"fit",
          "The data beside the fitted band",
          fmt::format("The median and the middle 90% of what the fitted model gives {}.",
                      is_curve ? "for each row, from the rows before it"
                               : "in new runs, with any that die out"),
          Chart::Axis{is_timed ? TimeUnit::of(output.summary).axis_label() : check.x_name},
          Chart::Axis{check.what},
          {{"fitted", band, check.x, median, q05, q95, hue::blue},
           {"data", Chart::Style::points, check.x, check.data, {}, {}, hue::black}}};
}

Chart posterior_chart(const Unknown& unknown, const Numbers& draws, std::optional<double> best) {
  const Numbers edges = bin_edges(draws, 20);  // With more, noise looks like several modes.
  const double span = edges.back() - edges.front(), width = edges[1] - edges[0];
  const double from = std::max(edges.front() - span / 4, unknown.law ? width / 4 : unknown.low);
  const double to = std::min(edges.back() + span / 4, unknown.law ? HUGE_VAL : unknown.high);
  Chart::Trace prior{"prior", Chart::Style::dashed, {}, {}, {}, {}, hue::red};
  for (int point = 0; point <= 100; ++point) {
    prior.x.push_back(std::lerp(from, to, point / 100.0));
    prior.y.push_back(100 * width * unknown.density(prior.x.back()));
  }
  Chart chart{"posterior_" + unknown.name,
              unknown.name + " before and after the data",
              fmt::format("The middle 90% of the prior is from {} to {}.",
                          readable(unknown.quantile(0.05)), readable(unknown.quantile(0.95))),
              Chart::Axis{unknown.name},
              Chart::Axis{"% in a bin"},
              {histogram_trace("posterior", draws, edges), std::move(prior)}};
  chart.traces[0].colour = hue::blue;
  if (best && *best >= from && *best <= to)
    chart.rules.push_back({"highest likelihood", *best, true});
  return chart;
}

Chart pair_chart(std::span<const Unknown> unknowns, const Posterior& posterior,
                 const UnknownPair& pair) {
  Chart::Trace trace{.style = Chart::Style::points, .colour = hue::blue};
  for (const Tuple& values : posterior.some_draws(400)) {
    trace.x.push_back(values[pair.first]);
    trace.y.push_back(values[pair.second]);
  }
  const std::string &first = unknowns[pair.first].name, &second = unknowns[pair.second].name;
  return {fmt::format("pair_{}_{}", first, second),
          fmt::format("The data hardly separate {} and {}", first, second),
          fmt::format("Draws from the posterior. Their correlation is {:.2f}.", pair.correlation),
          Chart::Axis{first},
          Chart::Axis{second},
          {std::move(trace)}};
}

std::string report_pairs(std::span<const Unknown> unknowns, const Posterior& posterior,
                         Output& output) {
  constexpr std::size_t most_shown = 6;
  std::string text;
  Json& pairs = output.summary["inseparable"] = Json::array();
  for (const UnknownPair& pair : pairs_of_unknowns(posterior)) {
    if (std::abs(pair.correlation) < inseparable_correlation) break;
    const std::string &first = unknowns[pair.first].name, &second = unknowns[pair.second].name;
    pairs.push_back({{"first", first}, {"second", second}, {"correlation", pair.correlation}});
    if (pairs.size() > most_shown) continue;
    text += fmt::format(
        "The data hardly separate {} and {} (correlation {:.2f}); knowing one would settle the "
        "other.\n",
        first, second, pair.correlation);
    output.charts.push_back(pair_chart(unknowns, posterior, pair));
  }
  return text;
}

/// Where the prior, more than the data, shapes the answer.
std::string prior_remark(const Unknown& unknown, const Statistics& found) {
  const double width = found.q95 - found.q05;
  if (width > 0.8 * (unknown.quantile(0.95) - unknown.quantile(0.05)))
    return fmt::format("The data say little about {}: it is nearly as uncertain as in its prior.\n",
                       unknown.name);
  const auto presses = [&](double end, double near) {
    return !unknown.law && end != 0 && std::abs(end - near) < 0.08 * width;
  };
  if (!presses(unknown.low, found.q05) && !presses(unknown.high, found.q95)) return "";
  return fmt::format(
      "{} presses against an end of its range; widen that, unless it is a true limit.\n",
      unknown.name);
}

Table samples_table(std::span<const Unknown> unknowns, const Posterior& posterior) {
  Integers chains;
  for (std::size_t chain = 0; chain < posterior.chains.size(); ++chain)
    chains.insert(chains.end(), posterior.chains[chain].size(), static_cast<std::int64_t>(chain));
  Table table{"samples"};
  table.add("chain", std::move(chains));
  for (std::size_t i = 0; i < unknowns.size(); ++i)
    table.add(unknowns[i].name, posterior.draws_of(i));
  return table;
}

std::string estimates_sentence(const Json& parameters) {
  std::vector<std::string> parts;
  for (const auto& item : parameters.items()) {
    const Json& found = item.value();
    parts.push_back(fmt::format("{} is {} (90%: {} to {})", item.key(), readable(found["median"]),
                                readable(found["q05"]), readable(found["q95"])));
  }
  return join(parts, ";\n") + ".\n";
}

}  // namespace

Output output_of_inference(const Plan& plan, const Posterior& posterior,
                           const std::string& time_unit) {
  Output output = output_about(plan.process);
  const std::string& unit =
      time_unit.empty() && plan.temporal ? plan.temporal->unit_name() : time_unit;
  if (!unit.empty()) output.summary["time_unit"] = unit;
  output.summary["until"] = plan.until ? Json(*plan.until) : Json();
  output.summary["converged"] = posterior.trouble.empty();
  return output;
}

std::string warning_paragraph(const Posterior& posterior, const FitCheck& check) {
  std::string text;
  if (!posterior.trouble.empty())
    text = "This did not converge, so don't trust the figures below.\n" + posterior.trouble + '\n';
  if (check.misfit.empty()) return text;
  return fmt::format("{}The model does not fit the data{}.\n{}\n", text,
                     text.empty() ? ", so don't trust the figures below" : "", check.misfit);
}

void report_check(const FitCheck& check, Output& output) {
  output.summary["fits"] = check.misfit.empty();
  output.summary["misfit"] = check.misfit.empty() ? Json() : Json(check.misfit);
  output.charts.push_back(check_chart(check, output));
  Table table{"fitted"};
  table.add(check.x_name, check.x);
  table.add("data", check.data);
  for (const auto& [prefix, band] :
       {std::pair<std::string, const FitCheck::Band*>("", &check.band), {"ahead_", &check.ahead}}) {
    if (band->median.empty()) continue;
    table.add(prefix + "q05", band->q05);
    table.add(prefix + "median", band->median);
    table.add(prefix + "q95", band->q95);
  }
  output.tables.push_back(std::move(table));
}

std::string report_unknowns(const OpenPlan& open, const Posterior& posterior, Output& output) {
  const bool is_exact = !posterior.best.empty();
  WordRows rows = {{"Unknown", "mean", "sd", "5%", "median", "95%", "effective draws"}};
  if (is_exact) rows[0].insert(rows[0].end() - 1, "best");
  std::string remarks;
  for (std::size_t i = 0; i < open.unknowns.size(); ++i) {
    const Unknown& unknown = open.unknowns[i];
    const Numbers draws = posterior.draws_of(i);
    const Statistics found = statistics_of(draws);
    const auto [r_hat, ess] = posterior.agreement[i];
    Json& entry = output.summary["parameters"][unknown.name] = {{"mean", found.mean},
                                                                {"sd", found.sd},
                                                                {"q05", found.q05},
                                                                {"median", found.median},
                                                                {"q95", found.q95},
                                                                {"ess", ess},
                                                                {"r_hat", number_or_null(r_hat)}};
    rows.push_back({unknown.name, readable(found.mean), readable(found.sd), readable(found.q05),
                    readable(found.median), readable(found.q95), readable(std::round(ess))});
    if (is_exact) entry["best"] = posterior.best[i];
    if (is_exact) rows.back().insert(rows.back().end() - 1, readable(posterior.best[i]));
    remarks += prior_remark(unknown, found);
    output.charts.push_back(posterior_chart(
        unknown, draws, is_exact ? std::optional(posterior.best[i]) : std::nullopt));
  }
  if (is_exact) output.summary["log_likelihood"] = posterior.log_likelihood;
  remarks += report_pairs(open.unknowns, posterior, output);
  output.tables.push_back(samples_table(open.unknowns, posterior));
  return aligned(std::move(rows)) + (remarks.empty() ? "" : '\n' + remarks);
}

Output report_fit(const OpenPlan& open, const Fit& fit, const std::string& time_unit,
                  Warnings& warnings) {
  const Posterior& posterior = fit.posterior;
  for (const std::string& note : posterior.notes) warnings.add("{}", note);
  Output output = output_of_inference(open.plan, posterior, time_unit);
  output.summary["method"] = fit.method;
  if (posterior.particles > 0) output.summary["particles"] = posterior.particles;
  report_check(fit.check, output);
  const std::string figures = report_unknowns(open, posterior, output);
  const std::string warning = warning_paragraph(posterior, fit.check);
  const std::string detail =
      posterior.particles > 0 ? fmt::format(", with {} particles", readable(posterior.particles))
      : posterior.best.empty()
          ? ""
          : fmt::format("; the highest log-likelihood is {:.2f}", posterior.log_likelihood);
  output.text =
      fmt::format("{}\n{}.\nMethod: {}{}.{}\n\n{}",
                  warning.empty() ? estimates_sentence(output.summary["parameters"]) : warning,
                  model_and_network(open.plan.process), fit.method, detail,
                  posterior.trouble.empty() ? " The four chains agree." : "", figures);
  return output;
}

void report_drawn_parameters(const Plan& plan, Output& output) {
  const DrawOrder order(plan);
  Table& runs = *std::ranges::find(output.tables, "runs", &Table::name);
  std::vector<std::string> names;
  for (std::size_t i = 0; i < plan.draws->names.size(); ++i) {
    if (plan.draws->names[i].empty()) continue;
    Numbers values(plan.runs);
    for (std::uint32_t run = 0; run < plan.runs; ++run) values[run] = order.of_run(run)[i];
    names.push_back(plan.draws->names[i]);
    runs.add("fitted_" + names.back(), std::move(values));
  }
  output.summary["fitted"] = names;
  if (names.empty()) return;
  const DrawBatches batches(plan);
  runs.add("draw_batch", Integers(batches.of_runs().begin(), batches.of_runs().end()));
  output.text += fmt::format(
      "\nThe runs draw {} from the fit, so their spread includes its uncertainty,\nand the "
      "standard errors include its sampling error.\n",
      join(names));
}

Table starts_table(const Plan& plan, const EventList& list) {
  TextList nodes, states;
  for (const EventList::Event& event : list.events) {
    if (event.time != 0) continue;
    nodes.push_back(plan.network().labels[event.node]);
    states.push_back(plan.process.model.states[event.to]);
  }
  Table table{"starts"};
  table.add("node", std::move(nodes));
  table.add("state", std::move(states));
  return table;
}

}  // namespace netspread
