#include "report/page/page.hpp"

#include <algorithm>

#include "base/printable.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "report/page/assets.hpp"
#include "report/page/frame.hpp"
#include "report/page/markup.hpp"
#include "report/page/svg.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_listed = 60;

std::string page_head(const Output& output) {
  // The policy keeps the page off the network, whatever it may come to hold.
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>netspread {}</title>
<style>{}</style>
</head>
<body>
)",
                     escaped(output.command), page_style);
}

/// The first sentence is the heading, and the rest of the paragraph follows it.
std::string page_answer(const Output& output, std::string_view paragraph) {
  std::string answer = clipped(trim(paragraph), 2000);
  const std::size_t stop = std::min(answer.find(".\n"), answer.size());
  std::ranges::replace(answer, '\n', ' ');
  const std::size_t end = std::min(stop + 1, answer.size());
  std::string html = fmt::format(
      "<header>\n<p class=\"source\">netspread {}</p>\n<h1>{}</h1>\n<p>{}</p>\n</header>\n",
      escaped(output.command), escaped(answer.substr(0, end)), escaped(trim(answer.substr(end))));
  const Json warnings = output.summary.value("warnings", Json::array());
  if (warnings.empty()) return html;
  html += "<ul class=\"notes\">\n";
  for (std::size_t i = 0; i < std::min(warnings.size(), most_listed); ++i) {
    append_to(html, "<li>Note: {}</li>\n", escaped(clipped(warnings[i].get<std::string>(), 500)));
  }
  return html + "</ul>\n";
}

/// The script draws into it.
std::string page_replay(const Json& replay) {
  if (replay.is_null()) return "";
  const std::string caption = escaped(replay["caption"].get<std::string>());
  if (!replay.contains("frames")) return fmt::format("<p class=\"caption\">{}</p>\n", caption);
  return fmt::format(R"(<h2>One outbreak, replayed</h2>
<figure id="replay">
<div class="controls"><button type="button">Play</button><input type="range" value="0" aria-label="Time"><output></output></div>
<div class="key"></div>
<svg id="outbreak" role="img" aria-label="The state of each node"></svg>
<figcaption>{}<noscript> The replay needs JavaScript.</noscript></figcaption>
</figure>
)",
                     caption);
}

std::string page_record(const Output& output) {
  std::string html = "<h2>What was run</h2>\n<table>\n";
  std::size_t rows = 0;
  const auto add = [&](std::string_view name, std::string_view value) {
    if (++rows > 2 * most_listed) return;
    append_to(html, "<tr><th>{}</th><td>{}</td></tr>\n", escaped(name),
              escaped(clipped(value, 300)));
  };
  add("command", output.command);
  add("version", version());
  for (const auto& [name, value] : output.options) add(name, value);
  for (const InputFile& input : output.inputs)
    add("checksum", input.checksum + " of " + input.path);
  return html + "</table>\n";
}

/// JSON inside a script element, which no text in it can close.
std::string embedded(const Json& json) {
  std::string text;
  for (const char letter : json.dump(-1, ' ', false, Json::error_handler_t::replace)) {
    if (letter == '<') {
      text += "\\u003c";
    } else {
      text += letter;
    }
  }
  return "<script type=\"application/json\" id=\"pictures-data\">" + printable_json(text) +
         "</script>\n";
}

/// CSV can't tell 1.0 from 1 or "1". For each table, a letter a column: float, integer or text.
Json column_kinds(const Output& output) {
  Json kinds = Json::object();
  for (const Table& table : output.tables) {
    std::string letters;
    for (const Column& column : table.columns) letters += "fit"[column.values.index()];
    kinds[table.name] = letters;
  }
  return kinds;
}

std::string whole_page(const Output& output, const Pictures& pictures, std::size_t left_out) {
  const std::string_view text = output.text;
  const std::size_t gap = std::min(text.find("\n\n"), text.size());
  std::string html = page_head(output) + page_answer(output, text.substr(0, gap));
  html += "<div class=\"charts\">\n";
  for (const Chart& chart : pictures.charts) {
    append_to(html, "<figure>\n{}<figcaption>{}</figcaption>\n</figure>\n", chart_svg(chart),
              escaped(chart.caption));
  }
  html += "</div>\n";
  if (left_out > 0) {
    append_to(html, "<p>To keep this page small, it leaves out {}.</p>\n",
              counted(left_out, "chart"));
  }
  html += page_replay(pictures.replay);
  if (gap + 2 < text.size()) {
    append_to(html, "<h2>In figures</h2>\n<pre>{}</pre>\n",
              escaped(clipped(text.substr(gap + 2), 20'000)));
  }
  Json data = pictures_json(pictures);
  data["text"] = clipped(text, 20'000);
  data["column_kinds"] = column_kinds(output);
  html += page_record(output) + embedded(data);
  append_to(html, "<script>{}</script>\n</body>\n</html>\n", page_script);
  return html;
}

}  // namespace

std::string page_html(const Output& output, Pictures pictures) {
  const std::size_t all = pictures.charts.size();
  for (;;) {
    std::string html = whole_page(output, pictures, all - pictures.charts.size());
    if (html.size() < max_page_bytes || pictures.charts.empty()) return html;
    pictures.charts.resize(pictures.charts.size() * 3 / 4);
  }
}

}  // namespace netspread
