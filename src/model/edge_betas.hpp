#pragma once

#include <vector>

#include "base/job.hpp"
#include "base/spec.hpp"
#include "model/process.hpp"

namespace netspread {

/// A contact's beta on each arc, from the edge column that `spec` names. The rows of one pair act
/// as independent contacts. Refuses where no single number for an arc can do that.
std::vector<double> read_edge_betas(const Process& process, const Contact& contact,
                                    const Spec& spec, Job& job);

}  // namespace netspread
