// Tells a file's format by its content, and by its name only where the content leaves it open.
#include "formats/network_file.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "formats/readers.hpp"

namespace netspread {
namespace {

bool starts_like_xml(std::string_view start) {
  const std::string first = lower(trim(start).substr(0, 9));
  return first.starts_with("<?xml") || first.starts_with("<!--") || first == "<!doctype" ||
         first.starts_with("<graphml") || first.starts_with("<gexf") || first.starts_with("<html");
}

/// The name of the first element, without a prefix.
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

template <const std::string_view& root>
bool looks_like_xml(TextReader& text) {
  return trim(text.preview()).starts_with('<') && xml_root_name(text.preview()) == root;
}
constexpr std::string_view graphml_root = "graphml", gexf_root = "gexf";

struct Format {
  std::string_view name;
  std::string_view ending;  // one that no other kind of file has
  bool (*matches)(TextReader&);
  void (*read)(Draft&);
};

constexpr Format marked_formats[] = {
    {"graphml", ".graphml", looks_like_xml<graphml_root>, read_graphml},
    {"gexf", ".gexf", looks_like_xml<gexf_root>, read_gexf},
    {"pajek", ".paj", looks_like_pajek, read_pajek},
    {"dl", ".dl", looks_like_dl, read_dl},
    {"matrix-market", "", looks_like_matrix_market, read_matrix_market},
    {"gml", ".gml", looks_like_gml, read_gml},
};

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
    if (packed.starts_with(opening)) return "JSON";
  }
  const bool names_graph =
      is_one_of(first.substr(0, first.find_first_of(" {")), "graph digraph strict");
  if (names_graph && packed.find('{') != std::string::npos &&
      packed.find("{'") == std::string::npos) {
    return "a Graphviz file";
  }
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

/// Null for delimited text.
const Format* detect_format(TextReader& text) {
  for (const Format& format : marked_formats) {
    if (format.matches(text)) return &format;
  }
  if (const std::string_view kind = foreign_kind(text.preview()); !kind.empty()) {
    refuse("{} is {}; export the network as GraphML or as a CSV list of edges", text.name(), kind);
  }
  const std::string name = lower(text.inner_name());
  if (name.ends_with(".adjlist") || name.ends_with(".lgl")) {
    refuse("{} is named like an adjacency list; export the network as a list of edges",
           text.name());
  }
  for (const Format& format : marked_formats) {
    if (!format.ending.empty() && name.ends_with(format.ending)) return &format;
  }
  return nullptr;
}

/// Returns the format's name.
std::string read_any_format(Draft& draft, const std::string& wanted) {
  Job& job = draft.text.job;
  const Format* format = wanted == "auto" ? detect_format(draft.text) : nullptr;
  for (const Format& named : marked_formats) {
    if (named.name == wanted) format = &named;
  }
  if (format != nullptr) {
    format->read(draft);
    return std::string(format->name);
  }
  RowReader reader(draft.text, separator_option(job));
  if (wanted == "matrix" ||
      (wanted == "auto" && !job.has("columns") && looks_like_matrix(reader))) {
    read_matrix_csv(reader, draft);
    return "matrix";
  }
  read_edge_list(reader, draft);
  return "edge-list";
}

}  // namespace

FileNetwork read_network_file(const std::string& path, std::optional<bool> directed, Job& job) {
  const std::string wanted = job.choice("format", {"auto", "edge-list", "matrix", "graphml", "gexf",
                                                   "gml", "pajek", "dl", "matrix-market"});
  TextReader text(path, "network", job);
  Draft draft(text);
  std::string format = read_any_format(draft, wanted);
  FileNetwork file = std::move(draft).finish(directed);
  file.format = std::move(format);
  return file;
}

}  // namespace netspread
