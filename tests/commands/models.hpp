// Model files and shorthands for the tests that hold commands against each other.
#pragma once

#include "base/text.hpp"
#include "support/simulation.hpp"

namespace netspread::test {

/// `states` and `reactions` are separated by semicolons. `rest` is further lines of the file.
inline std::string model_file(const std::string& states, const std::string& reactions,
                              const std::string& rest = "") {
  const auto list = [](const std::string& items) {
    return "[\"" + join(split(items, ';'), "\", \"") + "\"]";
  };
  return file_with(
      fmt::format("states = {}\nreactions = {}\n{}\n", list(states), list(reactions), rest),
      "model.toml");
}

/// Options as they are typed, such as "--beta 0.1 --directed". No value may hold a space.
inline Options typed(const std::string& network, const std::string& words) {
  Options options = {{"network", network}};
  const std::vector<std::string> pieces = split(words, ' ');
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    std::string name = pieces[i].substr(2);
    std::ranges::replace(name, '-', '_');
    const bool is_flag = i + 1 == pieces.size() || pieces[i + 1].starts_with("--");
    options.emplace(name, is_flag ? "true" : pieces[++i]);
  }
  return options;
}

inline Output ask(std::string_view command, const std::string& network, const std::string& words) {
  return run(command, typed(network, words));
}

inline std::string refusal_of(std::string_view command, const std::string& network,
                              const std::string& words) {
  return refusal([&] { ask(command, network, words); });
}

inline std::string notes(const Output& output) {
  return output.summary["warnings"].dump();
}

inline double r0_of(const Output& threshold) {
  return threshold.summary["r0"]["spectral"];
}

}  // namespace netspread::test
