#include "formats/table/end_columns.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "base/text.hpp"
#include "formats/table/cells.hpp"

namespace netspread {
namespace {

// The first few are never labels.
constexpr std::size_t certain_end_names = 4;
constexpr std::pair<std::string_view, std::string_view> end_names[] = {
    {"source", "target"},
    {"from", "to"},
    {"src", "dst"},
    {"source", "destination"},
    {"src", "dest"},
    {"src", "tgt"},
    {"src", "trg"},
    {"src", "targ"},
    {"origin", "destination"},
    {"origin", "dest"},
    {"sender", "receiver"},
    {"sender", "recipient"},
    {"ego", "alter"},
    {"tail", "head"},
    {"infector", "infectee"},
    {"row", "col"},
    {"row", "column"},
    {"i", "j"},
    {"u", "v"},
};

/// FromNodeId has the stem "from" and the kind "nodeid".
struct EndName {
  std::string stem, kind;
  auto operator<=>(const EndName&) const = default;
};

EndName end_name(std::string_view text) {
  EndName name{plain_name(text), ""};
  for (const std::string_view word : {"id", "node", "name", "label"}) {
    if (name.stem.size() <= word.size() + 1) continue;
    const std::size_t size = name.stem.size();
    if (name.stem.ends_with(word)) name.stem.resize(size - word.size());
    if (word == "node" && name.stem.starts_with(word)) name.stem.erase(0, word.size());
    if (name.stem.size() < size) name.kind.insert(0, word);
  }
  return name;
}

/// "id2" for id1 or id, and "personb" for persona. Empty for a name that starts no such pair.
std::string numbered_partner(const std::string& stem) {
  constexpr std::string_view nouns =
      "v x n p id node nodeid vertex person user actor name character protein gene";
  if (stem.size() < 2) return "";
  if (is_one_of(stem, nouns)) return stem + '2';
  const std::string noun = stem.substr(0, stem.size() - 1);
  const std::size_t mark = std::string_view("1ai").find(stem.back());
  return mark != std::string_view::npos && is_one_of(noun, nouns) ? noun + "2bj"[mark] : "";
}

/// For names such as source and target_id, which only their stems pair.
std::vector<EndColumns> unlike_end_columns(const std::vector<EndName>& names) {
  const auto place = [&](std::string_view stem) {
    return static_cast<std::size_t>(std::ranges::find(names, stem, &EndName::stem) - names.begin());
  };
  for (std::size_t i = 0; i < std::size(end_names); ++i) {
    const EndColumns ends{place(end_names[i].first), place(end_names[i].second),
                          i < certain_end_names};
    if (std::max(ends.source, ends.target) < names.size()) return {ends};
  }
  return {};
}

/// Whether every row has two numbers, the second no smaller than the first.
bool holds_ranges(const RowReader& reader, EndColumns ends) {
  return !reader.sample.empty() && std::ranges::all_of(reader.sample, [&](const SampleRow& row) {
    const auto from = to_number(cell_at(row, ends.source)),
               to = to_number(cell_at(row, ends.target));
    return from && to && *from <= *to;
  });
}

/// From and to may as well be when a contact starts and ends.
bool could_name_period(const std::vector<std::string>& names, EndColumns ends) {
  return plain_name(names[ends.source]) == "from" && names.size() > 3;
}

bool holds_periods(const RowReader& reader, EndColumns ends) {
  // Labels such as 10-1 and 12-345-678 have no such shape.
  const auto starts_with_date = [&](const SampleRow& row) {
    std::string shape(cell_at(row, ends.source).substr(0, 10));
    std::ranges::replace_if(
        shape, [](char c) { return c >= '0' && c <= '9'; }, '0');
    return shape.starts_with("00:00") || shape.starts_with("0:00") || shape == "0000-00-00" ||
           shape == "00.00.0000" || (shape.starts_with('0') && std::ranges::count(shape, '/') == 2);
  };
  return 2 * std::ranges::count_if(reader.sample, starts_with_date) > std::ssize(reader.sample);
}

/// Of two columns' sets of values: shared over all.
double column_overlap(const RowReader& reader, std::size_t first, std::size_t second) {
  std::map<std::string_view, int> sides;
  for (const SampleRow& row : reader.sample) {
    sides[cell_at(row, first)] |= 1;
    sides[cell_at(row, second)] |= 2;
  }
  const auto shared = std::ranges::count_if(sides, [](auto side) { return side.second == 3; });
  return static_cast<double>(shared) / static_cast<double>(std::max<std::size_t>(sides.size(), 1));
}

/// Whether the first of three columns numbers the rows, and is not a node that names the second.
bool numbers_rows(const RowReader& reader, const std::vector<std::size_t>& columns) {
  std::set<std::string_view> ids;
  std::size_t loops = 0;
  for (const SampleRow& row : reader.sample) {
    ids.insert(cell_at(row, columns[0]));
    loops += cell_at(row, columns[0]) == cell_at(row, columns[1]);
  }
  if (10 * ids.size() < 9 * reader.sample.size()) return false;
  const double overlap = column_overlap(reader, columns[0], columns[1]);
  return overlap < 0.5 || 20 * loops > reader.sample.size() ||
         overlap <= column_overlap(reader, columns[1], columns[2]);
}

/// Start and end may be a road's ends. They are times if their names say so, or if they rise along
/// each row while two later columns share their values.
void drop_period(std::vector<std::size_t>& columns, const std::vector<std::string>& names,
                 const RowReader& reader) {
  const auto is_period = [&](std::size_t column) {
    return names_start(names[column]) || names_end(names[column]);
  };
  std::vector<std::size_t> period, others;
  for (const std::size_t column : columns) (is_period(column) ? period : others).push_back(column);
  if (period.empty() || others.size() < 2) return;
  const bool says_time = !is_one_of(plain_name(names[period[0]]), "start begin end stop");
  if (says_time || (period.size() == 2 && holds_ranges(reader, {period[0], period[1]}) &&
                    column_overlap(reader, others[0], others[1]) >
                        column_overlap(reader, period[0], period[1]))) {
    columns = others;
  }
}

/// The columns that are no index, time or weight.
std::vector<std::size_t> possible_ends(const std::vector<std::string>& names,
                                       const RowReader& reader) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const std::string name = plain_name(names[column]);
    if (!name.empty() && !is_one_of(name, "weight unnamed0 from to") && !names_time(name)) {
      columns.push_back(column);
    }
  }
  if (columns.size() > 2 && columns[0] == 0 && is_one_of(plain_name(names[0]), "id index row no") &&
      numbers_rows(reader, columns)) {
    columns.erase(columns.begin());
  }
  const auto dated = [&](std::size_t column) { return holds_timestamps(reader, column); };
  if (std::ssize(columns) - std::ranges::count_if(columns, dated) >= 2)
    std::erase_if(columns, dated);
  drop_period(columns, names, reader);
  return columns;
}

/// Such as src_ip and dst_ip.
bool have_same_suffix(const std::string& source, const std::string& target) {
  return std::ranges::any_of(end_names, [&](const auto& pair) {
    return pair.first.size() > 1 && source.starts_with(pair.first) &&
           target == std::string(pair.second) + source.substr(pair.first.size());
  });
}

/// For a header of unknown names: the first possible column, and its partner or else the next.
EndColumns assumed_ends(const std::vector<std::string>& names, const RowReader& reader) {
  const std::vector<std::size_t> columns = possible_ends(names, reader);
  if (columns.size() < 2 || columns.size() > widest_unnamed_edge_list) {
    refuse(
        "{}: the header names no source and target; name the columns, as in "
        "--columns source,target or --columns source=NAME,target=NAME, or use --format matrix",
        reader.text.name());
  }
  const auto partner = std::ranges::find_if(columns, [&](std::size_t column) {
    return have_same_suffix(plain_name(names[columns[0]]), plain_name(names[column]));
  });
  return {columns[0], partner == columns.end() ? columns[1] : *partner, false, true};
}

/// Certain names first, unless they could name a period; then ids before names; then from the left.
void sort_by_likelihood(std::vector<EndColumns>& pairs, const std::vector<std::string>& names) {
  const bool any_sure = std::ranges::any_of(
      pairs, [&](EndColumns ends) { return ends.certain && !could_name_period(names, ends); });
  std::ranges::stable_sort(pairs, {}, [&](EndColumns ends) {
    const std::string kind = end_name(names[ends.source]).kind;
    return std::tuple(any_sure && !ends.certain, kind.ends_with("name") || kind.ends_with("label"),
                      std::min(ends.source, ends.target));
  });
}

/// The two columns before from and to, if those could be times.
std::optional<EndColumns> unnamed_rival(const std::vector<std::string>& names,
                                        const RowReader& reader, EndColumns ends) {
  if (!could_name_period(names, ends) || !holds_ranges(reader, ends)) return std::nullopt;
  const std::vector<std::size_t> columns = possible_ends(names, reader);
  if (columns.size() < 2 || columns[1] > ends.source) return std::nullopt;
  return EndColumns{columns[0], columns[1]};
}

}  // namespace

std::vector<EndColumns> named_end_columns(const std::vector<std::string>& names) {
  std::vector<EndName> parts;
  std::map<EndName, std::size_t> places;
  for (const std::string& name : names) {
    parts.push_back(end_name(name));
    places.emplace(parts.back(), parts.size() - 1);
  }
  std::vector<EndColumns> pairs;
  for (const auto& [name, column] : places) {
    const auto add = [&, &kind = name.kind, source = column](std::string_view stem, bool certain) {
      const auto target = places.find({std::string(stem), kind});
      if (target != places.end()) pairs.push_back({source, target->second, certain});
    };
    for (std::size_t i = 0; i < std::size(end_names); ++i) {
      if (name.stem == end_names[i].first) add(end_names[i].second, i < certain_end_names);
    }
    const std::string partner = numbered_partner(name.stem);
    // In id,id1,id2 the first numbers the edges.
    if (!partner.empty() && !places.contains({name.stem + '1', name.kind})) add(partner, false);
  }
  if (std::ranges::none_of(pairs, &EndColumns::certain)) {
    for (const EndColumns ends : unlike_end_columns(parts)) {
      if (ends.certain || pairs.empty()) pairs.push_back(ends);
    }
  }
  std::ranges::stable_partition(pairs, &EndColumns::certain);
  return pairs;
}

bool names_edge_ends(const std::vector<std::string>& names) {
  return std::ranges::any_of(named_end_columns(names), &EndColumns::certain);
}

EndColumns choose_end_columns(const std::vector<std::string>& names, const RowReader& reader) {
  std::vector<EndColumns> pairs = named_end_columns(names);
  sort_by_likelihood(pairs, names);
  const auto periods = std::ranges::stable_partition(pairs, [&](EndColumns ends) {
    return !could_name_period(names, ends) || !holds_periods(reader, ends);
  });
  if (periods.size() == pairs.size()) return assumed_ends(names, reader);
  const EndColumns ends = pairs[0];
  const auto both = [&](EndColumns pair) {
    return fmt::format("from {} to {}", quote(names[pair.source]), quote(names[pair.target]));
  };
  const auto rival = pairs.size() > 1 ? pairs[1] : unnamed_rival(names, reader, ends);
  const std::string source = end_name(names[ends.source]).kind;
  const std::string target = end_name(names[ends.target]).kind;
  if (rival || (source != target && !source.empty() && !target.empty())) {
    reader.text.context.warnings.add("{}: edges were read {}{}; --columns says otherwise",
                                     reader.text.name(), both(ends),
                                     rival ? ", not " + both(*rival) : "");
  }
  return ends;
}

}  // namespace netspread
