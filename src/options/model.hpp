#pragma once

#include <string>

#include "model/open_problem.hpp"
#include "options/job.hpp"
#include "options/option.hpp"

namespace netspread {

/// --model, --time and the values of the parameters.
OptionList model_options();

Parameters read_parameters(Job& job);
Tracked<Rounding> read_rounding(Job& job);

/// The model and its parameters alone. The network must outlive the result.
OpenProblem read_open_model(const Network& network, Job& job);
/// The same with 0 for "beta" or "susceptibility", which the option `wanted` is to find.
OpenProblem read_open_model_without(const std::string& unknown, const std::string& wanted,
                                    const Network& network, Job& job);

/// Binds it, and refuses a model that is not made of reactions.
Process process_for_theory(OpenProblem& open, Job& job);
Process read_process(const Network& network, Job& job);

}  // namespace netspread
