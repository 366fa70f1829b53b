#pragma once

#include <filesystem>
#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string>

#include "base/table.hpp"
#include "options/job.hpp"

namespace netspread {

/// An earlier command's result, which an option names: in a folder, or in the caller's memory.
class StoredResult {
 public:
  enum class Wanted { no, numbers, texts };

  /// How it was made, with absolute paths.
  struct Recipe {
    Options options;
    std::vector<InputFile> inputs;
  };

  StoredResult(const std::string& option, Job& job);

  /// For messages: the folder, or else the option's name.
  const std::string& name() const { return name_; }
  std::string name_of(const std::string& table) const;

  /// Hands its summary to `take`. Refuses one that is absent, damaged or too new, and then says
  /// that `command` writes one.
  void read_summary(std::string_view command,
                    const std::function<void(const nlohmann::json&)>& take) const;

  /// `known` are the options that its command has.
  Recipe read_recipe(const OptionList& known) const;

  bool has_table(const std::string& table) const;
  /// Those columns of a table that are `wanted`, which is asked once for each. Refuses a row that
  /// lacks a number.
  Table read_table(const std::string& table,
                   const std::function<Wanted(const std::string&)>& wanted) const;

 private:
  std::filesystem::path file(const std::string& name) const {
    return std::filesystem::path(name_) / name;
  }

  std::string option_, name_;
  const Output* output_;  // null for a folder
  Context& context_;
};

}  // namespace netspread
