#include "formats/network_file.hpp"

#include "formats/readers.hpp"

namespace netspread {

FileNetwork read_network_file(const std::string& path, std::optional<bool> directed, Job& job) {
  TextReader text(path, "network", job);
  Draft draft(text);
  job.choice("format", {"auto", "edge-list"});
  RowReader reader(text, separator_option(job));
  read_edge_list(reader, draft);
  return std::move(draft).finish(directed);
}

}  // namespace netspread
