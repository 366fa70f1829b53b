#include "report/short_paths.hpp"

#include <cctype>
#include <filesystem>

namespace netspread {
namespace {

bool is_in_path(const std::string& text, std::size_t place) {
  return place < text.size() && (std::isalnum(static_cast<unsigned char>(text[place])) != 0 ||
                                 std::string_view("_-./").find(text[place]) != std::string::npos);
}

}  // namespace

ShortPaths::ShortPaths(const std::vector<InputFile>& inputs, const Options& typed) {
  for (const InputFile& input : inputs) {
    const auto names_it = [&](const auto& option) {
      return option.first == input.option &&
             (option.first == "fitted" || option.second.find(input.path) != std::string::npos);
    };
    if (std::ranges::none_of(typed, names_it)) add_folder_of(input.path);
  }
}

void ShortPaths::add_folder_of(const std::string& path) {
  const std::filesystem::path folder = std::filesystem::path(path).parent_path();
  if (!folder.is_absolute() || !folder.has_filename() || path.starts_with("/dev/fd/") ||
      path.starts_with("/proc/") || folder == "/dev" || folders_.contains(folder))
    return;
  std::error_code unknown;
  const std::filesystem::path way = std::filesystem::proximate(folder, unknown);
  if (!unknown) folders_[folder] = way;
}

std::string ShortPaths::operator()(std::string text) const {
  for (const auto& [folder, way] : folders_) {
    for (std::size_t at = 0; (at = text.find(folder, at)) != std::string::npos; ++at) {
      const std::size_t end = at + folder.size();
      const bool goes_on = end < text.size() && text[end] == '/';
      if ((at > 0 && is_in_path(text, at - 1)) || (!goes_on && is_in_path(text, end))) continue;
      goes_on&& way == "." ? text.erase(at, folder.size() + 1)
                           : text.replace(at, folder.size(), way);
    }
  }
  return text;
}

void ShortPaths::apply_to(Json& json) const {
  if (json.is_string()) json = (*this)(json.get<std::string>());
  if (!json.is_structured()) return;
  for (Json& inner : json) apply_to(inner);
}

void ShortPaths::apply_to(Output& output) const {
  if (folders_.empty()) return;
  for (auto& option : output.options) option.second = (*this)(option.second);
  for (InputFile& input : output.inputs) {
    const std::string shorter = (*this)(input.path);
    if (shorter != input.path) input.read_from = std::filesystem::current_path();
    input.path = shorter;
  }
  output.text = (*this)(output.text);
  // Labels may look like paths too, so only these keys are changed.
  for (const char* key : {"model", "output", "warnings", "first", "second"}) {
    if (output.summary.contains(key)) apply_to(output.summary[key]);
  }
}

}  // namespace netspread
