#pragma once

#include "base/job.hpp"
#include "model/process.hpp"

namespace netspread {

/// Immune nodes start in R. A model without a healthy R gets a state for them that nobody leaves.
void provide_immune_state(Model& model);

/// --model, --time and the values of the parameters.
OptionList model_options();

/// Checks those options against the network, which must outlive the result.
Process read_any_process(const Network& network, Job& job);

/// The same, but refuses a model that is not made of reactions.
Process read_process(const Network& network, Job& job);

}  // namespace netspread
