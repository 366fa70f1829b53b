#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace netspread {

/// The shape that option values share: `kind:argument,argument,key=value`. Double quotes keep
/// commas and equals signs inside a piece: `nodes:"Smith, J",bob`.
class Spec {
 public:
  using Pairs = std::vector<std::pair<std::string, std::string>>;

  /// `option` is how messages name the source, such as "--infect".
  Spec(std::string_view text, std::string_view option);

  const std::string& kind() const { return kind_; }
  const std::vector<std::string>& arguments() const { return arguments_; }
  /// The option and its text, to start a message with.
  const std::string& where() const { return where_; }

  bool has(std::string_view key) const;
  /// Takes the arguments as paths that start from this folder.
  void resolve_paths(const std::filesystem::path& folder);

  /// Each of these removes what it returns, so that finish() can refuse the rest.
  std::optional<std::string> take(std::string_view key);
  double take_number(std::string_view key, std::optional<double> fallback = std::nullopt);
  Pairs take_all() { return std::exchange(pairs_, {}); }

  /// Refuses keys that nobody took, or another number of arguments, showing `usage`.
  void finish(std::size_t argument_count, std::string_view usage) const;

 private:
  void add_piece(std::string_view piece);

  std::string where_;
  std::string kind_;
  std::vector<std::string> arguments_;
  Pairs pairs_;
};

}  // namespace netspread
