#include "study/sweep_report.hpp"

#include <algorithm>
#include <list>
#include <span>

#include "base/text.hpp"
#include "base/version.hpp"
#include "report/short_paths.hpp"
#include "study/cost_plot.hpp"
#include "study/series_plot.hpp"
#include "study/sweep_plot.hpp"
#include "study/sweep_table.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_rows_told = 20;
constexpr std::size_t most_columns_told = 6;
constexpr std::size_t most_notes_told = 20;
constexpr std::size_t usual_plots = 4;
constexpr std::string_view against = " against ";

/// What is drawn unless the study says: the usual answers if they vary, or else whatever does.
std::vector<std::string> usual_columns(const SweepTable& table) {
  std::vector<std::string> chosen;
  for (const char* name : {"quasi_stationary_prevalence_mean", "r0_after", cases_column,
                           cost_column, "major_outbreak_probability", "final_I_mean",
                           "final_D_mean", "peak_mean", "r0_spectral", "stationary_I_mean"}) {
    const auto column = table.find(name);
    if (column && table.varies(*column)) chosen.emplace_back(name);
  }
  const bool any = !chosen.empty();
  for (std::size_t i = 0; i < table.columns().size() && !any; ++i) {
    const std::string& name = table.columns()[i];
    if (table.varies(i) && !name.starts_with("network_")) chosen.push_back(name);
  }
  if (chosen.empty() && table.find("ever_infected_mean")) chosen.emplace_back("ever_infected_mean");
  chosen.resize(std::min(chosen.size(), usual_plots));
  if (const auto cost = table.find(cost_column); cost && table.varies(*cost))
    chosen.push_back(fmt::format("{}{}{}", cases_column, against, cost_column));
  return chosen;
}

std::string one_line(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' '; }, ' ');
  return text;
}

std::map<std::string, Point> points_by_version(const Study& study, const Journal& journal) {
  std::map<std::string, Point> counts;
  for (Point point = 0, points = study.point_count(); point < points; ++point) {
    ++counts[journal.version_of(point)];
  }
  return counts;
}

class SweepReporter {
 public:
  SweepReporter(const Study& study, const Journal& journal, Control& control)
      : study_(study),
        journal_(journal),
        control_(control),
        short_paths_(journal.inputs()),
        versions_(points_by_version(study, journal)),
        table_(study, closing_cells("notes", "error", "netspread_version")),
        series_(study, SeriesPlot::Kind::counts),
        incidence_(study, SeriesPlot::Kind::new_cases) {
    for (const auto& [name, value] : study.options_at(0)) {
      if (value.starts_with('/')) short_paths_.add_folder_of(value);
    }
  }

  SweepReport report(ResultFiles* files, const std::vector<std::string>& warnings) {
    for (const std::string& line : warnings) warnings_.add("{}", line);
    const Point points = study_.point_count();
    control_.begin("Writing", 2.0 * points);
    for (Point point = 0; point < points; ++point, control_.advance()) {
      learn(point, journal_.result(point));
    }
    if (failed_ == points) {
      refuse("every point failed. At {}: {}", study_.describe(0), journal_.result(0).error);
    }
    choose_plots();
    if (files != nullptr) open_tables(*files);
    for (Point point = 0; point < points; ++point, control_.advance()) {
      write(point, journal_.result(point));
    }
    return {output(), failed_ > 0 || plot_missing_};
  }

 private:
  struct Kept {
    SweepTable table;
    OutputFile* file = nullptr;
  };

  bool has_foreign_points() const {
    return versions_.size() > 1 || !versions_.contains(std::string(version()));
  }

  std::vector<std::string> closing_cells(const std::string& notes, const std::string& error,
                                         const std::string& maker) const {
    if (has_foreign_points()) return {short_paths_(notes), short_paths_(error), maker};
    return {short_paths_(notes), short_paths_(error)};
  }

  void note(const std::string& line) {
    if (notes_.lines().size() <= most_notes_told) notes_.add("{}", line);
  }

  void learn(Point point, const PointResult& result) {
    for (const std::string& line : result.network_notes) note(line);
    for (const std::string& line : result.notes) note(line);
    if (!result.error.empty()) {
      if (++failed_ > most_notes_told) return;
      failures_.push_back({{"point", study_.describe(point)}, {"error", result.error}});
      return;
    }
    const Sheet& summary = result.sheets[0];
    const auto denies = [&](std::string_view key) {
      const auto column = std::ranges::find(summary.columns, key);
      return column != summary.columns.end() &&
             summary.cells[column - summary.columns.begin()] == "false";
    };
    unconverged_ += denies("converged") ? 1 : 0;
    misfits_ += denies("fits") ? 1 : 0;
    table_.learn(summary);
    for (const Sheet& sheet : std::span(result.sheets).subspan(1)) {
      kept_.try_emplace(sheet.name, Kept{{study_, {}}}).first->second.table.learn(sheet);
    }
  }

  /// Notes a name that is none. The text shows the first few that are.
  bool take_column(const std::string& name) {
    if (const auto column = table_.find(name)) {
      if (told_.size() < most_columns_told && std::ranges::count(told_, *column) == 0)
        told_.push_back(*column);
      return true;
    }
    plot_missing_ = true;
    NearestNames nearest(name);
    for (const std::string& column : table_.columns()) nearest.consider(column);
    warnings_.add(
        "plot: there is no column {}; the nearest are {}. Mend it and run again, which repeats "
        "no work",
        quote(name), nearest.list());
    return false;
  }

  void add_plot(const std::string& entry) {
    if (const std::size_t at = entry.find(against);
        at != std::string::npos && !table_.find(entry)) {
      const std::string y(trim(entry.substr(0, at))), x(trim(entry.substr(at + against.size())));
      const bool has_y = take_column(y), has_x = take_column(x);
      if (has_y && has_x) cost_plots_.emplace_back(study_, table_, y, x);
      return;
    }
    std::vector<std::string> names;
    for (const std::string& name : split(entry, ',')) {
      if (take_column(name)) names.push_back(name);
    }
    if (!names.empty()) plots_.emplace_back(study_, table_, std::move(names));
  }

  void choose_plots() {
    for (const std::string& entry : study_.plot.empty() ? usual_columns(table_) : study_.plot)
      add_plot(entry);
    for (const std::string& name : study_.keep) {
      if (!kept_.contains(name)) warnings_.add("keep: no point made a table {}", quote(name));
    }
    rows_.emplace_back();
    for (const Axis& axis : study_.axes) rows_[0].push_back(axis.name);
    for (const std::size_t column : told_) rows_[0].push_back(one_line(table_.columns()[column]));
  }

  void open_tables(ResultFiles& files) {
    file_ = &files.open("sweep.csv");
    table_.write_header(*file_);
    for (auto& [name, kept] : kept_) {
      kept.file = &files.open(name + ".csv");
      kept.table.write_header(*kept.file);
    }
  }

  void tell(const std::vector<std::string>& labels, const std::vector<std::string_view>& cells,
            bool failed) {
    std::vector<std::string>& row = rows_.emplace_back();
    for (const std::string& label : labels) row.push_back(one_line(label));
    for (const std::size_t column : told_) {
      const auto number = to_number(cells[column]);
      row.push_back(number   ? readable(*number)
                    : failed ? "failed"
                             : one_line(std::string(cells[column])));
    }
  }

  TimeUnit unit_of(Point point, const std::vector<std::string_view>& cells) const {
    auto name = table_.find("time_unit");
    if (!name) name = table_.find("result_time_unit");
    const Options options = study_.options_at(point);
    const auto kind = options.find("time");
    return {name ? std::string(cells[*name]) : "",
            kind == options.end() || lower(kind->second) == "discrete"};
  }

  void write(Point point, const PointResult& result) {
    const std::vector<std::string> labels = study_.labels_of(point);
    const bool failed = !result.error.empty();
    const auto cells = failed ? std::vector<std::string_view>(table_.columns().size())
                              : table_.cells(result.sheets[0], 0);
    if (file_ != nullptr) {
      SweepTable::write_row(
          *file_, labels, cells,
          closing_cells(join(result.notes, " | "), result.error, journal_.version_of(point)));
    }
    if (point < most_rows_told) tell(labels, cells, failed);
    if (failed) return;
    for (SweepPlot& plot : plots_) plot.add(point, cells);
    for (CostPlot& plot : cost_plots_) plot.add(point, cells, unit_of(point, cells));
    for (const Sheet& sheet : std::span(result.sheets).subspan(1)) {
      if (sheet.name == "series") series_.add(point, sheet, unit_of(point, cells));
      if (sheet.name == "incidence") incidence_.add(point, sheet, unit_of(point, cells));
      Kept& kept = kept_.at(sheet.name);
      for (std::size_t row = 0; row < sheet.rows() && kept.file != nullptr; ++row) {
        control_.check();
        SweepTable::write_row(*kept.file, labels, kept.table.cells(sheet, row), {});
      }
    }
  }

  std::string text(const std::vector<std::string>& axes) const {
    const Point points = study_.point_count();
    std::string text = fmt::format("Ran {} at {}, over {}.\n", study_.command,
                                   counted(points, "point"), join(axes));
    if (failed_ > 0) text += fmt::format("{} failed.\n", counted(failed_, "point"));
    text += '\n' + aligned(rows_);
    if (points > most_rows_told) {
      text +=
          fmt::format("  and {} more\n", readable(static_cast<double>(points - most_rows_told)));
    }
    if (const auto seed = study_.settings.find("seed"); seed != study_.settings.end()) {
      text += fmt::format("\nThe seed is {}.\n", seed->second[0]);
    }
    return text;
  }

  void warn_of_versions() {
    std::vector<std::string> parts;
    parts.reserve(versions_.size());
    for (const auto& [maker, count] : versions_) {
      parts.push_back(fmt::format("netspread {} made {}", maker, counted(count, "point")));
    }
    warnings_.add(
        "{}; see the column netspread_version. Versions may draw other runs from the same seed, "
        "and a column that one lacks is empty in its rows",
        join(parts));
  }

  void add_warnings() {
    if (has_foreign_points()) warn_of_versions();
    const std::vector<std::string>& notes = notes_.lines();
    for (std::size_t i = 0; i < notes.size(); ++i) {
      warnings_.add("{}", i < most_notes_told ? notes[i] : "there are more notes than these");
    }
    for (const Json& failure : failures_) {
      warnings_.add("the point {} failed: {}", failure["point"].get<std::string>(),
                    failure["error"].get<std::string>());
    }
    if (unconverged_ > 0) {
      warnings_.add("{} did not converge, so don't trust the rows whose `converged` is false",
                    counted(unconverged_, "point"));
    }
    if (misfits_ > 0) {
      warnings_.add(
          "the model does not fit the data at {}, so don't trust the rows whose `fits` is false",
          counted(misfits_, "point"));
    }
    if (failed_ > most_notes_told) {
      warnings_.add("{} failed in all; see the column error", counted(failed_, "point"));
    }
  }

  Output output() {
    add_warnings();
    std::vector<std::string> axes;
    axes.reserve(study_.axes.size());
    for (const Axis& axis : study_.axes) axes.push_back(axis.name);
    Output output;
    output.command = "run";
    output.options = options_of(study_.settings);
    for (const Axis& axis : study_.axes) output.options.erase(axis.name);
    output.inputs = journal_.inputs();
    Json& summary = output.summary;
    summary = {{"format", format_version}, {"version", version()}, {"command", "run"}};
    if (const auto seed = output.options.find("seed"); seed != output.options.end()) {
      if (const Json number = Json::parse(seed->second, nullptr, false); number.is_number()) {
        summary["seed"] = number;
      }
    }
    summary["sweep"] = {{"command", study_.command}, {"axes", axes}};
    summary["points"] = study_.point_count();
    summary["failed"] = failed_;
    if (is_one_of(study_.command, "fit infer")) summary["converged"] = unconverged_ == 0;
    if (has_foreign_points()) summary["points_by_version"] = versions_;
    summary["warnings"] = warnings_.lines();
    output.text = text(axes);
    for (const CostPlot& plot : cost_plots_) output.charts.push_back(plot.chart());
    for (Chart& chart : incidence_.charts()) output.charts.push_back(std::move(chart));
    for (const SweepPlot& plot : plots_) {
      for (Chart& chart : plot.charts()) output.charts.push_back(std::move(chart));
    }
    for (Chart& chart : series_.charts()) output.charts.push_back(std::move(chart));
    short_paths_.apply_to(output);
    return output;
  }

  const Study& study_;
  const Journal& journal_;
  Control& control_;
  ShortPaths short_paths_;
  std::map<std::string, Point> versions_;  // how many points each made
  SweepTable table_;
  OutputFile* file_ = nullptr;
  std::map<std::string, Kept> kept_;
  std::list<SweepPlot> plots_;
  std::list<CostPlot> cost_plots_;
  SeriesPlot series_;
  SeriesPlot incidence_;
  std::vector<std::size_t> told_;  // the columns that the text shows
  std::vector<std::vector<std::string>> rows_;
  Point failed_ = 0, unconverged_ = 0, misfits_ = 0;
  bool plot_missing_ = false;
  Json failures_ = Json::array();
  Warnings notes_;
  Warnings warnings_;
};

}  // namespace

SweepReport report_sweep(const Study& study, const Journal& journal, ResultFiles* files,
                         const std::vector<std::string>& warnings, Control& control) {
  return SweepReporter(study, journal, control).report(files, warnings);
}

}  // namespace netspread
