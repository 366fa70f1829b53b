#include "infer/unknown.hpp"

#include <algorithm>
#include <cmath>

namespace netspread {

double Unknown::value_at(double coordinate) const {
  return law ? std::exp(coordinate) : low + (high - low) / (1 + std::exp(-coordinate));
}

double Unknown::coordinate_of(double value) const {
  return std::log(law ? value : (value - low) / (high - value));
}

double Unknown::log_prior(double coordinate) const {
  if (law) return std::log(law->density(std::exp(coordinate))) + coordinate;
  return -std::abs(coordinate) - 2 * std::log1p(std::exp(-std::abs(coordinate)));
}

double Unknown::density(double value) const {
  return law ? law->density(value) : value >= low && value <= high ? 1 / (high - low) : 0;
}

double Unknown::quantile(double share) const {
  return law ? law->quantile(share) : low + share * (high - low);
}

double Unknown::draw_coordinate(Random& random) const {
  const double drawn =
      law ? std::log(law->sample(random)) : std::log(random.exponential() / random.exponential());
  return std::isnan(drawn) ? 0 : std::clamp(drawn, -700.0, 700.0);
}

Tuple values_at(std::span<const Unknown> unknowns, const Tuple& coordinates) {
  Tuple values(unknowns.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = unknowns[i].value_at(coordinates[i]);
  return values;
}

double log_prior(std::span<const Unknown> unknowns, const Tuple& coordinates) {
  double sum = 0;
  for (std::size_t i = 0; i < unknowns.size(); ++i) sum += unknowns[i].log_prior(coordinates[i]);
  return sum;
}

Tuple draw_coordinates(std::span<const Unknown> unknowns, Random& random) {
  Tuple coordinates(unknowns.size());
  for (std::size_t i = 0; i < unknowns.size(); ++i)
    coordinates[i] = unknowns[i].draw_coordinate(random);
  return coordinates;
}

Tuple draw_trial_coordinates(std::span<const Unknown> unknowns, Random& random) {
  Tuple coordinates = draw_coordinates(unknowns, random);
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    if (!unknowns[i].law && random.bernoulli(0.5)) coordinates[i] -= 2 * random.exponential();
  }
  return coordinates;
}

}  // namespace netspread
