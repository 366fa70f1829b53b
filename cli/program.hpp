// The program's steps, which netspread and netspread-mpi share.
#pragma once

#include <functional>

#include "arguments.hpp"
#include "study/scenario.hpp"

namespace netspread::cli {

/// Lives as long as the program. From the first call on, Ctrl-C cancels it.
Control& program_control();

/// The scenario that `run` names, with the other options laid over it.
Scenario scenario_of(const Arguments& arguments);

/// Prints the notes and the answer that `work` gives, even if it could not save them, and returns
/// the exit status.
int tell(const Arguments& arguments, const std::function<Output()>& work,
         const std::string& first_words = "");

/// Returns the status that `work` returns, or prints why it failed and returns that status.
int with_errors_told(const std::function<int()>& work);

}  // namespace netspread::cli
