#include <cerrno>
#include <cstdio>
#include <exception>
#include <new>
#include <system_error>

#include "arguments.hpp"
#include "report/result_folder.hpp"
#include "terminal.hpp"

namespace netspread::cli {
namespace {

Output work(const Arguments& arguments, Request& request) {
  const ProgressBar bar(request.control);
  if (arguments.out) check_result_folder(*arguments.out);
  Output output = run_command(*arguments.command, request);
  if (arguments.out) {
    save_result(output, *arguments.out, request.control);
    output.text += fmt::format("\nThe full results are in {}\n", *arguments.out);
  }
  return output;
}

void print(const std::string& text) {
  if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

void run(int count, const char* const* words) {
  const auto arguments = parse_arguments(count, words);
  if (!arguments) return;
  static Control control;
  cancel_on_interrupt(control);
  Request request(arguments->options, control);
  const Output output = work(*arguments, request);
  for (const std::string& line : request.warnings.lines()) {
    std::fprintf(stderr, "note: %s\n", line.c_str());
  }
  print(arguments->json ? output.summary_text() : output.text);
}

int fail(const char* message, int status) {
  std::fprintf(stderr, "netspread: %s\n", message);
  return status;
}

}  // namespace
}  // namespace netspread::cli

int main(int count, char** words) {
  using netspread::cli::fail;
  try {
    netspread::cli::run(count, words);
    return 0;
  } catch (const netspread::InputError& error) {
    return fail(error.what(), 2);
  } catch (const netspread::Interrupted& error) {
    return fail(error.what(), 130);
  } catch (const std::bad_alloc&) {
    return fail("out of memory; try fewer --threads or a smaller network", 1);
  } catch (const std::exception& error) {
    return fail(error.what(), 1);
  }
}
