#include "options/spec.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {
namespace {

std::size_t find_unquoted(std::string_view text, char wanted) {
  bool in_quotes = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '"') in_quotes = !in_quotes;
    if (text[i] == wanted && !in_quotes) return i;
  }
  return std::string_view::npos;
}

/// Drops the quotes. Inside them, a doubled quote stands for one.
std::string unquote(std::string_view text) {
  text = trim(text);
  std::string result;
  bool in_quotes = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '"') {
      result += text[i];
    } else if (in_quotes && text.substr(i).starts_with("\"\"")) {
      result += text[++i];
    } else {
      in_quotes = !in_quotes;
    }
  }
  return result;
}

}  // namespace

Spec::Spec(std::string_view text, std::string_view option)
    : where_(fmt::format("{} {}", option, quote(text))) {
  if (std::count(text.begin(), text.end(), '"') % 2 != 0) refuse("{}: a quote is open", where_);
  const std::size_t colon = find_unquoted(text, ':');
  kind_ = unquote(text.substr(0, colon));
  if (colon == std::string_view::npos) return;
  for (std::size_t end = colon; end != std::string_view::npos;) {
    text.remove_prefix(end + 1);
    end = find_unquoted(text, ',');
    add_piece(text.substr(0, end));
  }
  std::set<std::string_view> keys;
  for (const auto& pair : pairs_) {
    if (!keys.insert(pair.first).second) refuse("{}: {} is given twice", where_, quote(pair.first));
  }
}

void Spec::add_piece(std::string_view piece) {
  if (trim(piece).empty()) refuse("{}: a value is missing after a colon or comma", where_);
  const std::size_t equals = find_unquoted(piece, '=');
  if (equals == std::string_view::npos || trim(piece).starts_with('=')) {
    arguments_.push_back(unquote(piece));
    return;
  }
  pairs_.emplace_back(unquote(piece.substr(0, equals)), unquote(piece.substr(equals + 1)));
}

void Spec::resolve_paths(const std::filesystem::path& folder) {
  for (std::string& argument : arguments_) argument = (folder / argument).string();
}

bool Spec::has(std::string_view key) const {
  return std::any_of(pairs_.begin(), pairs_.end(),
                     [&](const auto& pair) { return pair.first == key; });
}

std::optional<std::string> Spec::take(std::string_view key) {
  const auto found = std::find_if(pairs_.begin(), pairs_.end(),
                                  [&](const auto& pair) { return pair.first == key; });
  if (found == pairs_.end()) return std::nullopt;
  std::string value = std::move(found->second);
  pairs_.erase(found);
  return value;
}

double Spec::take_number(std::string_view key, std::optional<double> fallback) {
  if (const auto text = take(key)) return parse_number(*text, where_);
  if (!fallback) refuse("{}: add {}=NUMBER", where_, key);
  return *fallback;
}

void Spec::finish(std::size_t argument_count, std::string_view usage) const {
  if (!pairs_.empty()) {
    refuse("{}: {} has no meaning here; write it like {}", where_, quote(pairs_[0].first), usage);
  }
  if (arguments_.size() != argument_count) refuse("{}: write it like {}", where_, usage);
}

}  // namespace netspread
