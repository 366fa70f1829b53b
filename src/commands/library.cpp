// The installed interface, over the table of commands.
#include <cmath>

#include "base/text.hpp"
#include "commands/command.hpp"
#include "netspread/netspread.hpp"
#include "store/result_folder.hpp"

namespace netspread {

std::string Result::json() const {
  return output_->summary_text();
}

const std::string& Result::text() const {
  return output_->text;
}

double Result::number(std::string_view pointer) const {
  try {
    const Json& value = output_->summary.at(Json::json_pointer(std::string(pointer)));
    return value.is_null() ? NAN : value.get<double>();
  } catch (const Json::exception&) {
    refuse("the summary has no number at {}; name one like /network/nodes", quote(pointer));
  }
}

std::vector<double> Result::numbers(std::string_view table, std::string_view column) const {
  return output_->table(table).numbers(column);
}

std::vector<std::string> Result::texts(std::string_view table, std::string_view column) const {
  const TextList& list = output_->table(table).texts(column);
  std::vector<std::string> values(list.size());
  for (std::size_t row = 0; row < values.size(); ++row) values[row] = list[row];
  return values;
}

void Result::save(const std::filesystem::path& folder, bool overwrite) const {
  Control control;
  save_result(*output_, {folder, overwrite ? Overwrite::yes : Overwrite::no}, control);
}

ConvergenceError::ConvergenceError(Result result)
    : std::runtime_error(result.text().substr(0, result.text().find("\n\n"))),
      result_(std::move(result)) {}

Result run(std::string_view command, const Options& options) {
  Control control;
  Request request(options, control);
  const auto output = std::make_shared<const Output>(run_command(find_command(command), request));
  if (!output->has_converged()) throw ConvergenceError(Result(output));
  return Result(output);
}

}  // namespace netspread
