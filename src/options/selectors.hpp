// Choices of nodes: `nodes:a,b`, `file:PATH`, `top:5%`, `bottom:5%`, `typical:MEASURE`,
// `chance:0.01` or `random:10`.
#pragma once

#include "model/model.hpp"
#include "model/node_selector.hpp"
#include "model/open_problem.hpp"
#include "model/process.hpp"
#include "options/job.hpp"
#include "options/spec.hpp"

namespace netspread {

/// Everyone, or those in the group that the key `in=COLUMN:GROUP` names.
std::vector<NodeId> take_pool(Spec& spec, const Network& network, Job& job);

/// Takes every key of the spec, so take any others first. `option` is the name that files are
/// recorded under. A chance may name parameters, and so may a count in a policy or an intervention.
OpenSelector read_selector(Spec& spec, std::string_view option, const Network& network, Job& job);

/// Lets the model know the parameters that a choice names.
void add_selector_value(const std::string& text, const std::string& where, Model& model);

/// --infect and --immune.
OptionList start_options();

/// Without --infect, one random node starts in each of the model's start states.
std::vector<OpenStart> read_starts(const Model& model, const Network& network, Job& job,
                                   bool serves_each);
InitialConditions read_initial_conditions(const Process& process, Job& job);
/// Only --immune.
InitialConditions read_immune_nodes(const Process& process, Job& job);

}  // namespace netspread
