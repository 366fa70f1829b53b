// Rows of a node and its neighbours: NetworkX's lists, `a: b c`, surveys' nominations, and SIF.
#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "formats/readers/foreign_formats.hpp"
#include "formats/readers/readers.hpp"
#include "formats/table/edge_layout.hpp"
#include "formats/table/label_spelling.hpp"

namespace netspread {
namespace {

struct Nominations {
  std::string stem;
  std::vector<std::size_t> columns;
};

/// The longest series of names like friend1, friend2 after the first.
Nominations numbered_series(const std::vector<std::string>& header) {
  std::map<std::string, std::vector<std::size_t>> series;
  Nominations longest;
  for (std::size_t column = 1; column < header.size(); ++column) {
    const std::string name = plain_name(header[column]);
    const std::string stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
    if (stem.size() < 3 || name.substr(stem.size()) != std::to_string(series[stem].size() + 1))
      continue;
    series[stem].push_back(column);
    if (series[stem].size() > longest.columns.size()) longest = {stem, series[stem]};
  }
  return longest;
}

bool is_sif(TextReader& text) {
  return lower(text.inner_name()).ends_with(".sif") || text.settings.format == "sif";
}

/// Rows of all lengths leave little to detect a separator by.
std::optional<char> adjacency_separator(TextReader& text) {
  if (text.rows() != nullptr) return std::nullopt;
  if (text.settings.separator.given()) return text.settings.separator.use();
  if (!is_sif(text) && !has_colon_rows(text.preview())) return std::nullopt;
  const std::vector<std::string_view> lines = content_lines(text.preview(), SIZE_MAX);
  for (const char mark : std::string_view(is_sif(text) ? "\t" : ",;\t")) {
    const auto has_mark = [&](auto line) { return line.find(mark) != std::string_view::npos; };
    if (std::ranges::any_of(lines, has_mark)) return mark;
  }
  return blanks;
}

/// Takes off the header of a nomination list, if there is one, and gives the nominees' columns.
std::vector<std::size_t> take_nomination_header(RowReader& reader) {
  if (reader.sample.empty()) return {};
  if (looks_like_nominations(reader)) reader.drop_titles();
  std::vector<std::string> header = reader.sample.front().cells;
  std::vector<std::size_t> columns = numbered_series(header).columns;
  const bool named = is_one_of(plain_name(header[0]), "id ego node name source respondent");
  if (!reader.known_header().value_or(named || looks_like_nominations(reader))) return {};
  reader.sample.pop_front();
  const bool all = columns.empty();
  std::vector<std::string> nominees, unused;
  for (std::size_t column = 1; column < header.size(); ++column) {
    if (all) columns.push_back(column);
    (std::ranges::count(columns, column) > 0 ? nominees : unused).push_back(header[column]);
  }
  reader.text.context.warnings.add("{}: read as a nomination list, from {} to each of {}{}{}",
                                   reader.text.name(), quote(header[0]), quoted_names(nominees),
                                   unused.empty() ? "" : "; not used: ", quoted_names(unused));
  return columns;
}

void read_nominations(RowReader& reader, const std::vector<std::size_t>& columns, Draft& draft) {
  draft.declared_directed = true;
  bool zero_answers = false;
  for (Cells cells; reader.next(cells);) {
    if (cells[0].empty())
      draft.text.fail_at(reader.line(), "the first cell is empty; name the node");
    zero_answers |= cells[0] == "0";
    const NodeId node = draft.labels.add(cells[0]);
    for (const std::size_t column : columns) {
      if (column >= cells.size() || cells[column].empty()) continue;
      if (is_one_of(cells[column], "NA NaN nan N/A #N/A <NA> NULL null")) continue;
      draft.add_edge(node, draft.labels.add(cells[column]), Direction::directed);
    }
  }
  if (!zero_answers && draft.labels.find("0")) {
    draft.text.context.warnings.add(
        "{}: '0' was read as a node; if it means nobody, empty its cells", draft.text.name());
  }
}

/// Parts `a: b` into two cells.
void split_at_colon(Cells& cells) {
  const std::string_view first = cells[0];
  const std::size_t colon = first.ends_with(':') ? first.size() - 1 : first.find(": ");
  if (colon == std::string_view::npos) return;
  cells[0] = trim(first.substr(colon + 1));
  cells.insert(cells.begin(), trim(first.substr(0, colon)));
}

void read_neighbours(RowReader& reader, bool sif, Draft& draft) {
  for (Cells cells; reader.next(cells);) {
    if (!sif) split_at_colon(cells);
    if (cells[0].empty())
      draft.text.fail_at(reader.line(), "the first cell is empty; name the node");
    if (sif && cells.size() == 2 && !cells[1].empty()) {
      draft.text.fail_at(reader.line(), "a row of SIF needs a node, a relation and a target");
    }
    const NodeId node = draft.labels.add(cells[0]);
    for (std::size_t column = sif ? 2 : 1; column < cells.size(); ++column) {
      if (is_python_dict(cells[column])) {
        draft.text.fail_at(reader.line(),
                           "an adjacency list can't have attributes; export a list of edges");
      }
      if (!cells[column].empty())
        draft.add_edge(node, draft.labels.add(cells[column]), Direction::undirected);
    }
  }
  draft.text.context.warnings.add(
      "{}: read each row as a node{} and its neighbours{}", draft.text.name(),
      sif ? ", a relation that is not used," : "",
      draft.text.settings.directed ? "" : "; --directed makes arcs of the edges");
}

}  // namespace

bool looks_like_nominations(const RowReader& reader) {
  if (reader.sample.empty()) return false;
  const std::vector<std::string>& header = reader.sample[reader.title_rows()].cells;
  const auto [stem, columns] = numbered_series(header);
  // In id,friend1,friend2 the first may number the edges.
  const bool sure =
      is_one_of(stem, "nomination nominee nom choice") ||
      (columns.size() > 2 && is_one_of(stem, "friend alter contact neighbor neighbour partner"));
  return sure && columns.size() > 1 && !header[0].empty() && !names_edge_ends(header);
}

void read_adjacency_rows(RowReader& reader, Draft& draft) {
  const bool sif = is_sif(draft.text);
  const auto columns = sif ? std::vector<std::size_t>() : take_nomination_header(reader);
  reader.note_labels_in(0);
  if (columns.empty()) {
    const std::size_t width = reader.usual_width();
    for (std::size_t column = sif ? 2 : 1; column < width; ++column) reader.note_labels_in(column);
    read_neighbours(reader, sif, draft);
  } else {
    for (const std::size_t column : columns) reader.note_labels_in(column);
    read_nominations(reader, columns, draft);
  }
  note_doubtful_labels(draft.labels, 0, draft.text);
}

bool looks_like_adjacency_list(TextReader& text) {
  if (text.rows() != nullptr || text.settings.columns.given()) return false;
  return is_sif(text) || is_plain_adjacency_list(text);
}

void read_adjacency_list(Draft& draft) {
  RowReader reader(draft.text, adjacency_separator(draft.text));
  read_adjacency_rows(reader, draft);
}

}  // namespace netspread
