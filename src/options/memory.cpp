#include "options/memory.hpp"

#include <stdexcept>

#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {
namespace {

constexpr std::string_view middle_of_mark = " in memory, crc32:";

Network copy_of(const Network& network) {
  Network copy;
  copyable_members(copy) = copyable_members(const_cast<Network&>(network));
  for (const Network& layer : network.layers) copy.layers.push_back(copy_of(layer));
  return copy;
}

}  // namespace

std::string memory_mark(std::string_view option, std::uint32_t checksum) {
  return fmt::format("<{}{}{:08x}>", option, middle_of_mark, checksum);
}

bool is_memory_mark(std::string_view text) {
  return text.starts_with('<') && text.ends_with('>') &&
         text.find(middle_of_mark) != std::string_view::npos;
}

const HeldValue* find_held(const Memory* memory, const std::string& option,
                           const std::string& text) {
  if (!is_memory_mark(text)) return nullptr;
  if (memory == nullptr || !memory->contains(text)) {
    refuse(
        "{} was in Python's memory, so this can't be repeated as it is; give it again, or name a "
        "file",
        flag_name(option));
  }
  return &memory->at(text);
}

std::shared_ptr<const Network> with_node_columns(const Network& network,
                                                 std::vector<NodeColumn> columns) {
  const auto copy = std::make_shared<Network>(copy_of(network));
  if (const std::unique_lock idle(network.measures->mutex, std::try_to_lock); idle)
    copy->measures->values = network.measures->values;
  for (NodeColumn& column : columns) {
    if (column.values.size() != copy->node_count()) throw std::invalid_argument("a short column");
    std::erase_if(copy->node_columns, [&](const auto& old) { return old.name == column.name; });
    copy->node_columns.push_back(std::move(column));
  }
  return copy;
}

}  // namespace netspread
