// Choices of nodes: `nodes:a,b`, `file:PATH`, `top:5%`, `bottom:5%`, `typical:MEASURE` or
// `random:10`.
#pragma once

#include "model/initial_conditions.hpp"
#include "model/model.hpp"
#include "model/node_selector.hpp"
#include "options/job.hpp"
#include "options/spec.hpp"

namespace netspread {

/// Everyone, or those in the group that the key `in=COLUMN:GROUP` names.
std::vector<NodeId> take_pool(Spec& spec, const Network& network, Job& job);

/// Takes every key of the spec, so take any others first. `option` is the name that files are
/// recorded under.
NodeSelector read_selector(Spec& spec, std::string_view option, const Network& network, Job& job);

/// --infect and --immune.
OptionList start_options();

/// Without --infect, one random node starts in each of the model's start states.
InitialConditions read_initial_conditions(const Model& model, const Network& network, Job& job);

}  // namespace netspread
