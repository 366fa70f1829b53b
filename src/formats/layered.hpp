// From the rows of several layers, each with labels of its own, to one layered network.
#pragma once

#include "formats/readers/draft.hpp"

namespace netspread {

struct LayerRows {
  std::string name;
  FileNetwork file;
};

/// The layers that the rows of `main` name, or else those rows as one, and the `added` ones. Nodes
/// match by label. It has the node table and the weights, and all its components.
Network build_layered(FileNetwork main, std::vector<LayerRows> added, const ReadSettings& settings,
                      Context& context);

}  // namespace netspread
