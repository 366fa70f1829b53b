// Tells a file's format by its content, and by its name only where the content leaves it open.
#include "formats/network_file.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "formats/io/memory_table.hpp"
#include "formats/readers/foreign_formats.hpp"
#include "formats/readers/readers.hpp"
#include "formats/table/node_table.hpp"

namespace netspread {
namespace {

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
    {"json", "", looks_like_json, read_json},
    {"adjacency-list", "", looks_like_adjacency_list, read_adjacency_list},
    {"sif", "", [](TextReader&) { return false; }, read_adjacency_list},
};

/// Null for delimited text.
const Format* detect_format(TextReader& text) {
  for (const Format& format : marked_formats) {
    if (format.matches(text)) return &format;
  }
  refuse_foreign_format(text);
  const std::string name = lower(text.inner_name());
  for (const Format& format : marked_formats) {
    if (!format.ending.empty() && name.ends_with(format.ending)) return &format;
  }
  return nullptr;
}

/// Returns the format's name.
std::string read_any_format(Draft& draft, const std::string& wanted) {
  const ReadSettings& settings = draft.text.settings;
  const Format* format = wanted == "auto" ? detect_format(draft.text) : nullptr;
  for (const Format& named : marked_formats) {
    if (named.name == wanted) format = &named;
  }
  if (format != nullptr) {
    if (draft.text.rows() != nullptr && format->read != read_adjacency_list) {
      refuse("{} is a table, so --format can only be edge-list, adjacency-list, sif or matrix",
             draft.text.name());
    }
    format->read(draft);
    return std::string(format->name);
  }
  RowReader reader(draft.text,
                   draft.text.rows() != nullptr ? std::nullopt : settings.separator.use());
  if (wanted == "auto" && !settings.columns.given() && looks_like_nominations(reader)) {
    read_adjacency_rows(reader, draft);
    return "adjacency-list";
  }
  if (wanted == "matrix" ||
      (wanted == "auto" && !settings.columns.given() && looks_like_matrix(reader))) {
    // An array's rows count from 0 and a file's from 1, so either numbering would surprise someone.
    if (wanted == "auto" && reader.known_header() == false) {
      refuse(
          "this looks like an adjacency matrix; pass scipy.sparse.csr_array(matrix), or if it is a "
          "list of edges, name its columns with --columns");
    }
    read_matrix_csv(reader, draft);
    return "matrix";
  }
  read_edge_list(reader, draft);
  return "edge-list";
}

}  // namespace

FileNetwork read_network_file(const std::string& path, const ReadSettings& settings,
                              Context& context) {
  TableChoice choice{TableChoice::Role::network, settings.sheet};
  if (!settings.node_table) choice.nodes_sheet = settings.nodes_sheet;
  MemoryTable* frame = settings.frames.edges;
  OpenedFile opened = frame != nullptr ? open_memory_table(*frame)
                                       : open_unpacked(path, settings.option, context, choice);
  const std::unique_ptr<OpenedFile> node_table = std::move(opened.node_table);
  TextReader text(std::move(opened), context, settings);
  Draft draft(text);
  std::string format = read_any_format(draft, settings.format);
  FileNetwork file = std::move(draft).finish(settings.directed);
  file.format = std::move(format);
  if (node_table) add_node_table(file.raw, std::move(*node_table), context);
  return file;
}

}  // namespace netspread
