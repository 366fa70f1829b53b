#include <utility>

#include "program.hpp"
#include "store/result_folder.hpp"
#include "study/study_run.hpp"
#include "terminal.hpp"

namespace netspread::cli {
namespace {

Output one_command(const Arguments& arguments, Control& control) {
  const ProgressBar bar(control);
  const Command& command = *arguments.command;
  Options options = arguments.options;
  const bool overwrites = Job(options, control).flag("overwrite");
  if (command.name != "generate" && arguments.out) options.erase("overwrite");
  if (command.name != "generate" && options.contains("overwrite"))
    refuse("--overwrite has no effect without --out; leave it out");
  Request request(options, control);
  request.wants_tables = arguments.out.has_value();
  if (!arguments.out) return run_command(command, request);
  const Destination destination{*arguments.out, overwrites ? Overwrite::yes : Overwrite::no};
  ClaimedFolder folder(destination.folder);
  check_result_folder(destination, command.name, options, control);
  Output output = run_command(command, request);
  save_or_keep_beside(output, destination.folder, control, [&] {
    for (const std::string& note : folder.save(output, destination.overwrite, control))
      output.summary["warnings"].push_back(note);
  });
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
  if (!arguments->scenario)
    return tell(*arguments, [&] { return one_command(*arguments, control); });
  StudyRun study(scenario_of(*arguments), arguments->out, control);
  return tell(
      *arguments, [&] { return whole_study(study, control); }, study.head_start());
}

}  // namespace
}  // namespace netspread::cli

int main(int count, char** words) {
  return netspread::cli::with_errors_told([&] { return netspread::cli::run(count, words); });
}
