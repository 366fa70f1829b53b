#pragma once

#include "base/context.hpp"
#include "model/expression.hpp"
#include "model/model.hpp"
#include "model/rounding.hpp"
#include "model/transmission.hpp"
#include "network/arc_classes.hpp"

namespace netspread {

/// All that turns a model into a process.
struct Parameters {
  Time time = Time::discrete;
  std::map<std::string, Value> given;  // by name; the others have the model's defaults
  Tracked<Value> infectivity;
  Tracked<Value> susceptibility;
  Tracked<Value> infectious_period;  // in place of gamma
  Tracked<Value> latent_period;      // in place of sigma
  Tracked<Rounding> rounding;

  // What is to be done with the process.
  bool delayed = false;   // infections come after a delay, so their values are chances
  std::string scaled_by;  // what will multiply beta later, if anything, as messages call it
  std::span<const ArcClasses> arc_classes;  // of each layer, or none; they only save time
};

/// A parameter's value among those given, or else among the model's defaults. Null if it has none.
const Value* find_parameter(const Model& model, const std::map<std::string, Value>& given,
                            const std::string& name);

/// The parameters of a model that is whole.
class ParameterLookup {
 public:
  /// Refuses a value for a parameter that the model lacks.
  ParameterLookup(const Model& model, const std::map<std::string, Value>& given);

  const Model& model() const { return model_; }
  bool given(const std::string& name) const { return given_.contains(name); }
  /// `name`, and then each parameter that it defaults to, as far as one that is given.
  std::vector<std::string> chain(const std::string& name) const;
  /// Its own value, which may just name another parameter. Null if it has none.
  const Value* own_value(const std::string& name) const;
  /// Null if it has none.
  const Value* find(const std::string& name) const { return find_parameter(model_, given_, name); }
  /// Refuses a parameter without a value, saying how to give one.
  const Value& require(const std::string& name) const;
  /// The value itself, unless it names a parameter.
  const Value& resolve(const Value& value) const {
    return value.get<Value::Parameter>() != nullptr ? require(value.text) : value;
  }
  const Value& resolve(Value&&) const = delete;  // It would dangle.

  /// Each parameter that a value depends on, however indirectly, the nearer ones first.
  std::vector<Dependence> dependences(const Value& value) const;

  /// Notes each given value that no reaction ends up with.
  void note_unused(Warnings& warnings) const;

 private:
  using Dependences = std::vector<Dependence>;
  /// `visits` counts the parameters that have been looked into.
  Dependences dependences(const Value& value, End end, int& visits) const;
  Dependences dependences(const Expression& expression, End end, int& visits) const;

  const Model& model_;
  const std::map<std::string, Value>& given_;
};

}  // namespace netspread
