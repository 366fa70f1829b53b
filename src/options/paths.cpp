#include "options/paths.hpp"

#include <algorithm>
#include <functional>

#include "base/text.hpp"
#include "options/memory.hpp"
#include "options/model_text.hpp"
#include "options/network.hpp"
#include "options/spec.hpp"

namespace netspread {
namespace {

namespace fs = std::filesystem;

using PathChange = std::function<std::string(const std::string&)>;

bool is_path(const OptionInfo& option, const std::string& value, const fs::path& folder) {
  if (value.empty() || value == "-" || is_inline_toml(value) || is_memory_mark(value)) return false;
  if (option.type == OptionType::network) return !is_generator(value, folder);
  if (option.type != OptionType::model) return option.type == OptionType::file;
  const auto named = [&](const auto& preset) { return preset.first == lower(value); };
  std::error_code unknown;
  return std::ranges::none_of(presets(), named) &&
         (fs::exists(folder / value, unknown) || value.find_first_of("./") != std::string::npos);
}

/// Where the path of a choice of nodes like `file:PATH` starts. It may follow an action, as in
/// `immunize:file:PATH`. Elsewhere "file" would be a column or a label.
std::size_t find_listed_file(const OptionInfo& option, std::string_view value) {
  constexpr std::string_view mark = "file:";
  const std::size_t at = value.find(mark);
  if (at == std::string_view::npos) return at;
  const std::string_view before = trim(value.substr(0, at));
  const bool choice =
      option.type == OptionType::selector
          ? before.empty()
          : option.type == OptionType::action && before.find(':') == before.size() - 1;
  return choice ? at + mark.size() : std::string_view::npos;
}

std::string change_paths(const OptionInfo& option, std::string value, const fs::path& folder,
                         const PathChange& change) {
  if (is_path(option, value, folder)) return change(value);
  if (option.type == OptionType::layer && !value.empty()) {
    const LayerSource layer = read_layer_source(value);
    const bool is_file = layer.source != "-" && !is_generator(layer.source, folder);
    return is_file ? layer.name + '=' + change(layer.source) : value;
  }
  const std::size_t start = find_listed_file(option, value);
  if (start == std::string::npos) return value;
  std::size_t end = start;
  for (bool quoted = false; end < value.size() && (quoted || value[end] != ','); ++end) {
    quoted = quoted != (value[end] == '"');
  }
  const Spec spec("file:" + value.substr(start, end - start), flag_name(option.name));
  if (spec.arguments().size() != 1 || spec.arguments()[0] == "-") return value;
  const std::string path = change(spec.arguments()[0]);
  std::string written;
  for (const char letter : path) written.append(letter == '"' ? 2 : 1, letter);
  if (path.find_first_of(",=\"") != std::string::npos) written = '"' + written + '"';
  return value.replace(start, end - start, written);
}

}  // namespace

bool takes_path_or_name(const OptionInfo& option) {
  return option.type == OptionType::network || option.type == OptionType::model;
}

std::string absolute_path(const fs::path& folder, const std::string& path) {
  if (path == "-" || path.starts_with("/dev/")) return path;
  const fs::path whole = fs::absolute(folder / path);
  std::error_code failed;
  const fs::path parent = fs::weakly_canonical(whole.parent_path(), failed);
  return (failed ? whole : parent / whole.filename()).string();
}

std::string relative_to(const fs::path& folder, const std::string& path) {
  // The last name stays, even if it is a link, as its ending may tell the format.
  const fs::path whole = fs::absolute(path);
  const fs::path way = fs::proximate(whole.parent_path(), fs::absolute(folder));
  return (way / whole.filename()).string();
}

std::string with_absolute_paths(const OptionInfo& option, const std::string& value,
                                const fs::path& folder) {
  return change_paths(option, value, folder,
                      [&](const std::string& path) { return absolute_path(folder, path); });
}

std::optional<std::string> path_in(const OptionInfo& option, const std::string& value) {
  std::optional<std::string> found;
  change_paths(option, value, ".", [&](const std::string& path) { return *(found = path); });
  return found;
}

std::string with_relative_paths(const OptionInfo& option, const std::string& value,
                                const fs::path& folder) {
  return change_paths(option, value, folder, [&](const std::string& path) {
    const bool stored = path.starts_with('/') && !path.starts_with("/dev/fd/");
    return stored ? relative_to(folder, path) : path;
  });
}

}  // namespace netspread
