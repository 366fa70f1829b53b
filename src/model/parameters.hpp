#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/job.hpp"
#include "model/model.hpp"

namespace netspread {

/// The values of a model's parameters, from the options or else from the model's own defaults.
class Parameters {
 public:
  struct Value {
    std::string text;
    std::string option;  // how messages name it
    std::string owner;   // the parameter that has it; empty for a value written in place
  };

  /// Refuses an option that sets a parameter which the model lacks.
  Parameters(const Model& model, Job& job);

  bool given(const std::string& name) const { return given_.contains(name); }
  /// `name`, and then each parameter that it defaults to, as far as one that is given.
  std::vector<std::string> chain(const std::string& name) const;

  /// Notes each given value that no reaction ends up with.
  void note_unused(Warnings& warnings) const;

  /// `name` may also be a value written in place, which stands for itself.
  std::optional<Value> find(const std::string& name) const;
  /// Refuses a parameter without a value, saying how to give one.
  Value require(const std::string& name) const;

 private:
  void give(const std::string& name, Value value);

  const Model& model_;
  std::map<std::string, Value> given_;
};

}  // namespace netspread
