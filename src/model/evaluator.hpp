// Compiles values that are expressions of parameters, and works them out for nodes and contacts.
#pragma once

#include "model/formula.hpp"
#include "model/parameters.hpp"

namespace netspread {

class Evaluator {
 public:
  Evaluator(const ParameterLookup& parameters, const Network& network, Context& context)
      : parameters_(parameters), network_(network), context_(context) {}

  /// For nodes, or for the contacts of a layer.
  Formula compile(const Value& value, const std::string& purpose,
                  std::optional<std::size_t> layer = std::nullopt);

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

  Factored factored(const Formula& formula, const Value& value) const;
  Formula compile(const Scope& scope);
  Formula compile(const Expression& expression, const Scope& scope);
  Formula parameter(const std::string& name, End end, const Scope& scope);
  Formula by_layer(const Scope& scope);
  Formula edge_values(const std::string& column, const Scope& scope);
  std::vector<double> node_values(const Scope& scope);
  std::vector<double> numbers_at_nodes(const Expression& expression, const Scope& scope);

  const ParameterLookup& parameters_;
  const Network& network_;
  Context& context_;
};

}  // namespace netspread
