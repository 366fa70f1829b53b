// The list of commands. Each is defined in the file of its name.
#include "commands/command.hpp"

namespace netspread {

Command simulate_command();
Command compare_command();
Command info_command();
Command generate_command();
Command predict_command();

const std::vector<Command>& commands() {
  static const std::vector<Command> all = {
      simulate_command(),
      compare_command(),
      info_command(),
      generate_command(),
      predict_command(),
  };
  return all;
}

}  // namespace netspread
