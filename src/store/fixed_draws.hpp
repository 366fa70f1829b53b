// What a result drew once for all its runs: a generated network, a split, or values for each node.
// A summary records it, so that later commands can tell when it is not the same draw.
#pragma once

#include <filesystem>
#include <optional>

#include "report/output.hpp"

namespace netspread {

Json draws_json(const FixedDraws& draws);

/// Nothing for a summary from before draws were recorded. Throws Json::exception.
std::optional<FixedDraws> draws_in(const nlohmann::json& summary);

/// The names of the draws that one side has, and the other lacks or drew differently.
std::vector<std::string> unshared_draws(const FixedDraws& first, const FixedDraws& second);

/// For a choice of nodes: a sentence on the draws that it holds for, or nothing.
std::string draws_reminder(const FixedDraws& draws);

/// The seed with which an earlier result drew its network or node values, if the options name a
/// list or table of nodes from it, or name it as their fit.
std::optional<std::string> seed_of_lists(const Options& options, const OptionList& known,
                                         const Memory* memory);

/// Refuses such a list if the job has drawn with another seed, and notes one from another network.
void check_foreign_inputs(const Network& network, Job& job);

}  // namespace netspread
