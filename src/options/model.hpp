#pragma once

#include "model/parameters.hpp"
#include "model/process.hpp"
#include "options/job.hpp"
#include "options/policy_file.hpp"

namespace netspread {

/// --model, --time and the values of the parameters.
OptionList model_options();

Parameters read_parameters(Job& job);
Tracked<Rounding> read_rounding(Job& job);

/// The model that the options name, which knows the parameters of its policies and starts.
Model read_whole_model(Job& job, const PolicyText& policies);

/// Binds the model that the options name. The network must outlive the result.
Process read_any_process(const Network& network, Job& job);
/// The same, but refuses a model that is not made of reactions.
Process read_process(const Network& network, Job& job);

/// The same with 0 for "beta" or "susceptibility", which the option `wanted` is to find.
Process read_process_without(const std::string& unknown, const std::string& wanted,
                             const Network& network, Job& job);

}  // namespace netspread
