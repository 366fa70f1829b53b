#include "program.hpp"

#include <exception>
#include <new>

#include "base/printable.hpp"
#include "curve.hpp"
#include "store/result_folder.hpp"
#include "terminal.hpp"

namespace netspread::cli {
namespace {

int fail(const char* message, int status) {
  print_aside(fmt::format("netspread: {}\n", message));
  return status;
}

void print_result(const Arguments& arguments, const Output& output, const std::string& first_words,
                  const std::string& last_words) {
  for (const Json& line : output.summary.value("warnings", Json::array())) {
    print_aside(fmt::format("note: {}\n", line.get<std::string>()));
  }
  print_aside(first_words);
  print(arguments.json ? printable_json(output.summary_text())
                       : output.text + small_curves(output) + last_words);
}

}  // namespace

Control& program_control() {
  static Control control;
  cancel_on_interrupt(control);
  return control;
}

Scenario scenario_of(const Arguments& arguments) {
  return read_scenario(*arguments.scenario, arguments.options, program_control());
}

int tell(const Arguments& arguments, const std::function<Output()>& work,
         const std::string& first_words) {
  try {
    const Output output = work();
    print_result(
        arguments, output, first_words,
        arguments.out ? fmt::format("\nThe full results are in {}\n", *arguments.out) : "");
    if (arguments.scenario && output.summary.value("failed", 0) > 0) return 1;
    return output.has_converged() ? 0 : 3;
  } catch (const Unsaved& unsaved) {
    print_result(arguments, *unsaved.output, first_words, "");
    return fail(unsaved.what(), unsaved.cause ? 1 : 2);
  }
}

int with_errors_told(const std::function<int()>& work) {
  try {
    return work();
  } catch (const InputError& error) {
    return fail(error.what(), 2);
  } catch (const Interrupted& error) {
    return fail(error.what(), 130);
  } catch (const std::bad_alloc&) {
    return fail("out of memory; try fewer --runs or --threads, or a smaller network", 1);
  } catch (const std::exception& error) {
    return fail(error.what(), 1);
  }
}

}  // namespace netspread::cli
