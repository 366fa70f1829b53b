// Where nodes are numbered, a row number or a rank matches them as well as their labels do. So the
// values only tell which columns could be the labels, and the names choose among those.
#include "formats/table/label_column.hpp"

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "formats/table/cells.hpp"
#include "formats/table/label_spelling.hpp"

namespace netspread {
namespace {

/// How strongly a column's name and place say that it holds the labels.
enum class Claim { none, index_or_next, name, first_or_key, id, node };

struct LabelCandidate {
  std::size_t column;
  Claim claim;
  std::vector<std::string> values;
  std::size_t nodes = 0;  // that its values match
  bool repeats = false;   // as an attribute does
};

bool is_index_name(const std::string& name) {
  return name.empty() || name == "Unnamed: 0";
}

Claim claim_of(const std::vector<std::string>& names, std::size_t column) {
  const std::string& name = names[column];
  const std::string plain = plain_name(name), low = lower(name);
  if (is_one_of(plain, "node nodeid vertex")) return Claim::node;
  if (plain == "id") return Claim::id;
  if ((column == 0 && !is_index_name(name)) || low.ends_with("_id") || low.ends_with(" id") ||
      is_one_of(plain, "person user student member participant patient individual actor")) {
    return Claim::first_or_key;
  }
  if (names_labels(name)) return Claim::name;
  return column < 2 && is_index_name(names[0]) ? Claim::index_or_next : Claim::none;
}

LabelCandidate weigh_candidate(std::size_t column, Claim claim, const RowReader& reader,
                               const LabelIndex& labels) {
  LabelCandidate candidate{column, claim};
  for (const SampleRow& row : reader.sample) {
    candidate.values.push_back(column < row.cells.size() ? short_label(row.cells[column]) : "");
  }
  const std::set<std::string_view> distinct(candidate.values.begin(), candidate.values.end());
  for (const std::string_view value : distinct) candidate.nodes += labels.find(value).has_value();
  candidate.repeats = 10 * distinct.size() < 9 * candidate.values.size();
  return candidate;
}

/// The columns that match enough nodes to be the labels, the likeliest first.
std::vector<LabelCandidate> label_candidates(const std::vector<std::string>& names,
                                             const RowReader& reader, const LabelIndex& labels) {
  std::vector<LabelCandidate> candidates;
  std::size_t most = 0;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const Claim claim = claim_of(names, column);
    if (claim == Claim::none && !is_index_name(names[0])) continue;
    candidates.push_back(weigh_candidate(column, claim, reader, labels));
    most = std::max(most, candidates.back().nodes);
  }
  std::erase_if(candidates, [&](const LabelCandidate& one) {
    return one.nodes < most && (2 * one.nodes < most || (one.repeats && one.claim < Claim::id));
  });
  std::ranges::stable_sort(candidates, std::greater(), [](const LabelCandidate& one) {
    return std::pair(one.claim, one.nodes);
  });
  return candidates;
}

}  // namespace

bool names_labels(const std::string& name) {
  return is_one_of(plain_name(name), "id node nodeid name label vertex");
}

std::size_t find_label_column(const std::vector<std::string>& names, const RowReader& reader,
                              const LabelIndex& labels) {
  const std::vector<LabelCandidate> candidates = label_candidates(names, reader, labels);
  const LabelCandidate& best = candidates.front();
  const auto called = [&](std::size_t column) {
    return names[column].empty() ? fmt::format("column {}", column + 1)
                                 : "the column " + quote(names[column]);
  };
  // A frame has an index whether its owner wants one or not, so beside ids it says nothing.
  const bool idle_index = reader.known_header() && names[0].empty() && best.claim >= Claim::id;
  const auto rival = std::ranges::find_if(candidates, [&](const LabelCandidate& other) {
    return other.nodes > 0 && other.values != best.values && !(idle_index && other.column == 0);
  });
  const std::string& file = reader.text.name();
  constexpr std::string_view fix = "call the column of labels node in the header";
  if (rival != candidates.end()) {
    if (best.claim <= Claim::index_or_next && rival->claim == best.claim &&
        rival->nodes == best.nodes) {
      refuse("{}: both {} and {} match the network's nodes, but they disagree; {}", file,
             called(best.column), called(rival->column), fix);
    }
    reader.text.context.warnings.add(
        "{}: the labels were taken from {}, though {} matches nodes too; if that is wrong, {}",
        file, called(best.column), called(rival->column), fix);
    return best.column;
  }
  // An index that agrees with the next column may cease to, below the sample.
  const bool next_agrees = best.claim == Claim::index_or_next && candidates.size() > 1 &&
                           candidates[1].column == 1 && candidates[1].values == best.values;
  const std::size_t column = next_agrees ? 1 : best.column;
  if (column > (idle_index ? 1U : 0U)) {
    reader.text.context.warnings.add("{}: the labels were taken from {}", file, called(column));
  }
  return column;
}

}  // namespace netspread
