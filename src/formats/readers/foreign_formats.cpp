#include "formats/readers/foreign_formats.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "base/text.hpp"
#include "formats/table/cells.hpp"
#include "formats/table/separator.hpp"

namespace netspread {
namespace {

constexpr std::size_t lines_for_adjacency = 1000;

bool starts_like_xml(std::string_view start) {
  const std::string first = lower(trim(start).substr(0, 9));
  return first.starts_with("<?xml") || first.starts_with("<!--") || first == "<!doctype" ||
         first.starts_with("<graphml") || first.starts_with("<gexf") || first.starts_with("<html");
}

bool starts_like_graphviz(std::string_view start) {
  for (start = trim(start); start.starts_with("/*") || start.starts_with("//");) {
    const std::string_view close = start[1] == '*' ? "*/" : "\n";
    const std::size_t end = start.find(close);
    if (end == std::string_view::npos) return false;
    start =
        start.substr(std::min(start.find_first_not_of(" \t\n", end + close.size()), start.size()));
  }
  const std::string head = lower(start.substr(0, 200));
  const std::size_t brace = head.find('{');
  return is_one_of(head.substr(0, head.find_first_of(" \t\n{")), "graph digraph strict") &&
         brace != std::string::npos && !is_python_dict(head.substr(brace, 2));
}

/// What the file is, if it is of a kind that could pass for an edge list.
std::string_view foreign_kind(std::string_view start) {
  if (starts_like_xml(start)) {
    return xml_root_name(start) == "html" ? "a web page (perhaps a download that failed)"
                                          : "XML, but neither GraphML nor GEXF";
  }
  if (start.starts_with("%PDF-")) return "a PDF document";
  if (start.starts_with("version https://git-lfs")) return "a Git LFS pointer (run git lfs pull)";
  const std::vector<std::string_view> lines = content_lines(start, 100);
  if (lines.empty()) return "";
  const std::string first = lower(trim(lines[0]).substr(0, 200));
  std::string packed(start.substr(lines[0].data() - start.data(), 100));
  std::erase_if(packed, [](char c) { return c == ' ' || c == '\n' || c == '\t'; });
  for (const char* opening : {"{\"", "[{", "[["}) {
    if (packed.starts_with(opening)) return "JSON, but no object of nodes and links";
  }
  if (starts_like_graphviz(start.substr(lines[0].data() - start.data()))) return "a Graphviz file";
  if (first.starts_with("nodedef>")) return "a GDF file";
  if (first.starts_with("*node data") || first.starts_with("*tie data")) return "a VNA file";
  if (first.starts_with("(tlp ")) return "a Tulip file";
  const auto problem =
      std::ranges::find_if(lines, [](auto line) { return line != "c" && !line.starts_with("c "); });
  if (problem != lines.end() &&
      (problem->starts_with("p edge ") || problem->starts_with("p sp "))) {
    return "a DIMACS file";
  }
  return "";
}

/// NetworkX starts its adjacency lists, and nothing else, with the command and the time.
bool has_adjacency_banner(std::string_view start) {
  constexpr std::string_view example = "\n# GMT Thu Jan  1 00:00:00 1970";
  const std::size_t at = start.substr(0, 10'000).find(example.substr(0, 7));
  return start.starts_with('#') && at != std::string_view::npos &&
         start.find('\n', at + 1) == at + example.size();
}

/// Rows like `b {'weight': 4}` below a node and its degree.
bool has_multiline_adjacency_rows(std::string_view start) {
  const char separator = detect_separator(start);
  Cells cells;
  for (const std::string_view line : content_lines(start, lines_for_adjacency)) {
    if (split_cells(line, separator, cells) != SplitResult::done || cells.empty()) return false;
    if (cells.size() == 2 && is_python_dict(cells[1])) return true;
  }
  return false;
}

/// LGL has `# name` above the rows of that node's neighbours, which may have weights.
bool looks_like_lgl(std::string_view start) {
  if (!start.starts_with("# ")) return false;
  std::set<std::string> heads, neighbours;
  std::string head;
  std::size_t groups = 0, rows = 0, loops = 0;
  bool fresh_head = false;
  Cells cells;
  for (const std::string& line : split(start, '\n')) {
    if (line.empty()) continue;
    if (split_cells(line, blanks, cells) != SplitResult::done || cells.size() > 2) return false;
    if (cells[0] == "#") {
      heads.insert(head = cells.back());
      fresh_head = true;
      continue;
    }
    if (cells.size() == 2 ? !looks_numeric(cells[1])
                          : line.find_first_of(",;|") != std::string::npos)
      return false;
    groups += std::exchange(fresh_head, false);
    loops += cells[0] == head;
    neighbours.emplace(cells[0]);
    ++rows;
  }
  // An edge list may have comments such as `# monday` between its rows.
  return groups > 1 && 2 * loops < rows &&
         (std::ranges::none_of(neighbours, looks_numeric) ||
          std::ranges::any_of(heads, [&](auto& name) { return neighbours.contains(name); }));
}

}  // namespace

std::string xml_root_name(std::string_view start) {
  for (std::size_t at = start.find('<'); at != std::string_view::npos; at = start.find('<', at)) {
    const std::string_view tag = start.substr(++at);
    if (tag.starts_with("!--")) at = start.find("-->", at);
    if (tag.starts_with('!') || tag.starts_with('?')) continue;
    const std::string_view name = tag.substr(0, tag.find_first_of(" \t\n/>"));
    return lower(name.substr(name.find(':') + 1));
  }
  return "";
}

bool has_colon_rows(std::string_view start) {
  const std::vector<std::string_view> lines = content_lines(start, lines_for_adjacency);
  return lines.size() > 1 && std::ranges::all_of(lines, [](std::string_view line) {
           return line.substr(0, line.find_first_of(" \t,")).ends_with(':') &&
                  line.find_first_of("[{") == std::string_view::npos;
         });
}

bool is_plain_adjacency_list(TextReader& text) {
  const std::string_view start = text.preview();
  return (lower(text.inner_name()).ends_with(".adjlist") || has_adjacency_banner(start) ||
          has_colon_rows(start)) &&
         !has_multiline_adjacency_rows(start);
}

void refuse_foreign_format(TextReader& text) {
  const std::string_view start = text.preview();
  if (const std::string_view kind = foreign_kind(start); !kind.empty()) {
    refuse("{} is {}; export the network as GraphML or as a CSV list of edges", text.name(), kind);
  }
  const std::string name = lower(text.inner_name());
  const bool named = name.ends_with(".adjlist") || name.ends_with(".lgl");
  if (named || has_adjacency_banner(start) || has_multiline_adjacency_rows(start) ||
      looks_like_lgl(start)) {
    refuse(
        "{} {} like an adjacency list of a kind that has no reader; export the network as a list "
        "of edges, or if it is one, "
        "use --format edge-list",
        text.name(), named ? "is named" : "looks");
  }
}

}  // namespace netspread
