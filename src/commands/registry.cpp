// The list of commands. Each is defined in the file of its name.
#include "commands/command.hpp"

namespace netspread {

const std::vector<Command>& commands() {
  static const std::vector<Command> all = {};
  return all;
}

}  // namespace netspread
