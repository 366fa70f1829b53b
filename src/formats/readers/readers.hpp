// One reader for each format. Each reads its file to the end, and refuses what it can't be sure of.
// The tests for a format look only at the start of the file, and leave it unread.
#pragma once

#include "formats/readers/draft.hpp"
#include "formats/table/row_reader.hpp"

namespace netspread {

/// For the formats that are held in memory while they are read: GraphML, GEXF and GML.
inline constexpr std::size_t largest_whole_file = 2000;  // megabytes
inline constexpr std::size_t deepest_nesting = 200;

void read_edge_list(RowReader& reader, Draft& draft);

bool looks_like_adjacency_list(TextReader& text);
void read_adjacency_list(Draft& draft);
/// A header like id,Nomination1,Nomination2.
bool looks_like_nominations(const RowReader& reader);
void read_adjacency_rows(RowReader& reader, Draft& draft);

/// Refuses a small table that could as well be an edge list.
bool looks_like_matrix(const RowReader& reader);
void read_matrix_csv(RowReader& reader, Draft& draft);

bool looks_like_matrix_market(TextReader& text);
void read_matrix_market(Draft& draft);

bool looks_like_pajek(TextReader& text);
void read_pajek(Draft& draft);

bool looks_like_dl(TextReader& text);
void read_dl(Draft& draft);

bool looks_like_gml(TextReader& text);
void read_gml(Draft& draft);

/// Any JSON object. The reader refuses those that are no node-link data.
bool looks_like_json(TextReader& text);
void read_json(Draft& draft);

void read_graphml(Draft& draft);
void read_gexf(Draft& draft);

}  // namespace netspread
