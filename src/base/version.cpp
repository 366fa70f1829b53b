#include "base/version.hpp"

namespace netspread {

std::string_view version() {
  return NETSPREAD_VERSION;
}

}  // namespace netspread
