#include "formats/readers/collection_comments.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "formats/table/edge_layout.hpp"

namespace netspread {

bool is_konect_dynamic(const RowReader& reader) {
  return !konect_kind(reader).empty() && reader.top_comments().front().ends_with(" dynamic");
}

void apply_konect_sizes(const RowReader& reader, std::uint64_t rows, Draft& draft) {
  const std::string kind = konect_kind(reader);
  if (kind.empty() || reader.top_comments().size() < 2) return;
  std::vector<std::uint64_t> sizes;
  for (const std::string& word : split(reader.top_comments()[1], ' ')) {
    const auto size = to_number(word);
    if (!size || *size < 0 || *size > 1e15) return;
    sizes.push_back(static_cast<std::uint64_t>(*size));
  }
  if (sizes.size() != 3) return;
  if (sizes[0] != rows) {
    draft.text.context.warnings.add(
        "{} declares {} but lists {}{}", draft.text.name(), counted(sizes[0], "edge"), rows,
        rows < sizes[0] ? fmt::format(", so {} are missing; it may be cut short", sizes[0] - rows)
                        : "");
  }
  const bool two_mode = kind == "bip";
  const std::uint64_t nodes = sizes[1] + (two_mode ? sizes[2] : 0);
  if (draft.labels.size() >= nodes) return;
  draft.check_declared_nodes(nodes);
  for (std::uint64_t node = 1; node <= nodes; ++node) {
    if (!two_mode) {
      draft.labels.add(std::to_string(node));
      continue;
    }
    const bool left = node <= sizes[1];
    const std::string label =
        fmt::format("{}-{}", left ? "left" : "right", left ? node : node - sizes[1]);
    draft.set_node_text("mode", draft.labels.add(label), left ? "1" : "2");
  }
}

void note_snap_direction(const RowReader& reader) {
  const auto says_directed = [](const std::string& line) {
    return lower(line).starts_with("directed graph");
  };
  if (reader.text.settings.directed || std::ranges::none_of(reader.top_comments(), says_directed))
    return;
  reader.text.context.warnings.add(
      "{} calls itself a directed graph, but was read as undirected; say which with --directed or "
      "--undirected",
      reader.text.name());
}

}  // namespace netspread
