// A scenario's paths are made absolute to run it. A result should not pass them on to its readers.
#pragma once

#include <map>

#include "report/output.hpp"

namespace netspread {

class ShortPaths {
 public:
  /// For the folders of those inputs whose absolute paths are not among the `typed` options.
  explicit ShortPaths(const std::vector<InputFile>& inputs, const Options& typed = {});

  void add_folder_of(const std::string& path);

  /// With the paths in those folders made relative to the working folder.
  std::string operator()(std::string text) const;
  void apply_to(Output& output) const;

 private:
  void apply_to(Json& json) const;

  std::map<std::string, std::string, std::greater<>> folders_;  // each before its parents
};

}  // namespace netspread
