// The list of commands. Each is defined in the file of its name.
#include "commands/command.hpp"

namespace netspread {

Command simulate_command();
Command compare_command();
Command info_command();
Command generate_command();
Command threshold_command();
Command predict_command();
Command bounds_command();
Command calibrate_command();
Command segregate_command();
Command immunize_command();
Command influence_command();
Command fit_command();
Command infer_command();

const std::vector<Command>& commands() {
  static const std::vector<Command> all = {
      simulate_command(),  compare_command(),  info_command(),      generate_command(),
      threshold_command(), predict_command(),  bounds_command(),    calibrate_command(),
      segregate_command(), immunize_command(), influence_command(), fit_command(),
      infer_command(),
  };
  return all;
}

}  // namespace netspread
