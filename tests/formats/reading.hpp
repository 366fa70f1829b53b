// Loads networks from text, and spells them out so that a test can compare them at a glance.
#pragma once

#include <algorithm>

#include "base/text.hpp"
#include "formats/load.hpp"
#include "network/attributes.hpp"
#include "options/network.hpp"
#include "support/support.hpp"

namespace netspread::test {

using ::testing::HasSubstr;

struct Loaded {
  Network network;
  std::string notes;

  /// "a-b b-c", or "a>b" if directed, with ":2" for a weight. Ends and edges are sorted.
  std::string edges() const {
    std::vector<std::string> all;
    for (NodeId node = 0; node < network.node_count(); ++node) {
      for (ArcId arc = network.out.offsets[node]; arc < network.out.offsets[node + 1]; ++arc) {
        const auto from = network.labels[node], to = network.labels[network.out.ends[arc]];
        if (!network.directed && from > to) continue;
        all.push_back(fmt::format("{}{}{}", from, network.directed ? '>' : '-', to));
        if (!network.weights.empty()) all.back() += fmt::format(":{}", network.weights[arc]);
      }
    }
    std::ranges::sort(all);
    return join(all, " ");
  }

  /// In the order of the nodes, parted by bars.
  std::string labels() const { return barred(network.labels); }
  std::string column(const char* name) const {
    return barred(node_column(network, name, "").values);
  }

  static std::string barred(const TextList& texts) {
    std::string all;
    for (std::size_t i = 0; i < texts.size(); ++i) (all += i > 0 ? "|" : "") += texts[i];
    return all;
  }
};

inline Loaded load_path(const std::string& path, const Options& options = {}) {
  Control control;
  Job job(with({{"network", path}, {"seed", "1"}}, options), control);
  Network network = load_network(job);
  job.refuse_unread();
  return {std::move(network), join(job.warnings.lines(), "\n")};
}

inline Loaded load(const std::string& content, const Options& options = {}) {
  return load_path(file_with(content), options);
}

inline const Options weighted = {{"weight", "weight"}};

/// Pairs of a file's content and what is expected of it.
using Cases = std::initializer_list<std::pair<std::string_view, const char*>>;

inline void expect_edges(Cases cases, const Options& options = {}) {
  for (const auto& [content, edges] : cases) {
    try {
      EXPECT_EQ(load(std::string(content), options).edges(), edges) << content;
    } catch (const InputError& error) {
      ADD_FAILURE() << error.what() << "\n" << content;
    }
  }
}

inline void expect_refusals(Cases cases, const Options& options = {}) {
  for (const auto& entry : cases) {
    SCOPED_TRACE(entry.first.substr(0, 300));
    const std::string message = refusal([&] { load(std::string(entry.first), options); });
    EXPECT_THAT(message, HasSubstr(entry.second));
    EXPECT_THAT(message, HasSubstr("input.txt"));
  }
}

/// An empty note stands for none at all.
inline void expect_notes(Cases cases, const Options& options = {}) {
  for (const auto& [content, note] : cases) {
    SCOPED_TRACE(content);
    const std::string notes = load(std::string(content), options).notes;
    EXPECT_THAT(notes, HasSubstr(note));
    EXPECT_EQ(notes.empty(), *note == 0) << notes;
  }
}

inline std::string repeated(std::string_view text, std::size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

}  // namespace netspread::test
