// Works out values that are expressions of parameters, for nodes and for contacts.
#pragma once

#include "model/parameters.hpp"

namespace netspread {

/// A number times a factor for each source, each target and each arc. A list that is empty is all
/// ones. Products keep their factors apart, so that the engines can still go by node.
struct Factored {
  double scale = 1;
  std::vector<double> source, target, arcs;
};

class Evaluator {
 public:
  Evaluator(const ParameterLookup& parameters, const Network& network, Context& context)
      : parameters_(parameters), network_(network), context_(context) {}

  /// None is negative. `purpose` is as for bind_to_nodes(), for a draw that no parameter names.
  NodeValues at_nodes(const Value& value, const std::string& purpose);
  /// Refuses a value that differs by node.
  double number(const Value& value);
  /// Nothing if the value is no distribution.
  std::optional<NodePeriods> periods(const Value& value);
  /// For the arcs of one of Network::layers_or_self(). None is negative.
  Factored on_contacts(const Value& value, std::size_t layer);

  std::map<std::string, double> factors;    // on parameters
  std::span<const ArcClasses> arc_classes;  // as in Parameters

 private:
  struct Scope {
    const Value& value;  // for messages
    std::string purpose;
    std::optional<std::size_t> layer;  // for a contact
    End end = End::none;

    bool is_of_arcs() const { return layer && end == End::none; }
  };

  Factored evaluate_whole(const Scope& scope);
  Factored evaluate(const Scope& scope);
  Factored evaluate(const Expression& expression, const Scope& scope);
  Factored parameter(const std::string& name, End end, const Scope& scope);
  Factored by_layer(const Scope& scope);
  Factored edge_values(const std::string& column, const Scope& scope);
  std::vector<double> node_values(const Scope& scope);
  std::vector<double> numbers_at_nodes(const Expression& expression, const Scope& scope);

  const ParameterLookup& parameters_;
  const Network& network_;
  Context& context_;
};

}  // namespace netspread
