#pragma once

#include <functional>

#include "infer/unknown.hpp"

namespace netspread {

/// Climbs from the origin to a maximum by the simplex method [Nelder1965], with first steps of 1.
/// The function may be minus infinity in places.
Tuple maximise(const std::function<double(const Tuple&)>& function, std::size_t size);

}  // namespace netspread
