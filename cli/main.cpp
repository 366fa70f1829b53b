#include <utility>

#include "program.hpp"
#include "report/result_folder.hpp"
#include "study/study_run.hpp"
#include "terminal.hpp"

namespace netspread::cli {
namespace {

Output one_command(const Arguments& arguments, Control& control) {
  const ProgressBar bar(control);
  if (arguments.out) check_result_folder(*arguments.out);
  Request request(arguments.options, control);
  request.wants_tables = arguments.out.has_value();
  Output output = run_command(*arguments.command, request);
  if (!arguments.out) return output;
  for (const std::string& note : save_result(output, *arguments.out, control))
    output.summary["warnings"].push_back(note);
  return output;
}

Output whole_study(StudyRun& study, const Control& control) {
  const ProgressBar bar(control);
  return study.finish();
}

int run(int count, const char* const* words) {
  const auto arguments = parse_arguments(count, words);
  if (!arguments) return 0;
  Control& control = program_control();
  if (!arguments->scenario) return tell(*arguments, one_command(*arguments, control));
  StudyRun study(scenario_of(*arguments), arguments->out, control);
  return tell(*arguments, whole_study(study, control), study.head_start());
}

}  // namespace
}  // namespace netspread::cli

int main(int count, char** words) {
  return netspread::cli::with_errors_told([&] { return netspread::cli::run(count, words); });
}
