#include "model/quantity.hpp"

#include <algorithm>
#include "base/text.hpp"

namespace netspread {

std::vector<Quantity> quantities_of(const Model& model, std::span<const std::string> statuses) {
  std::vector<Quantity> all;
  for (const State state : states_below(model.states.size()))
    all.push_back({model.states[state], {only(state)}});
  for (const Total& total : model.totals) all.push_back({total.name, {total.states}});
  for (std::size_t status = 0; status < statuses.size(); ++status)
    all.push_back({statuses[status], {0, StatusSet{1} << status}});
  std::string name = "infected";
  while (std::ranges::count(all, name, &Quantity::name) > 0) name.insert(0, "all_");
  all.push_back({name, {model.infected_states}});
  return all;
}

std::size_t find_quantity(std::span<const Quantity> quantities, std::string_view name,
                          std::string_view where) {
  std::vector<std::string> names;
  for (const Quantity& quantity : quantities) names.push_back(quantity.name);
  return find_name(names, name, "a state, total or status", where);
}

}  // namespace netspread
