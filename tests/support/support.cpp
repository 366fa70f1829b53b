#include "support/support.hpp"

#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <numeric>
#include <sstream>

#include "base/random.hpp"

namespace netspread::test {
namespace {

namespace fs = std::filesystem;

struct ScratchFolder {
  fs::path path = fs::temp_directory_path() / fmt::format("netspread-test-{}", fresh_seed());
  int used = 0;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
  }
};

}  // namespace

fs::path scratch_path(const std::string& name) {
  static ScratchFolder scratch;
  const fs::path folder = scratch.path / std::to_string(scratch.used++);
  fs::create_directories(folder);
  return folder / name;
}

std::string file_with(const std::string& content, const std::string& name) {
  const fs::path path = scratch_path(name);
  std::ofstream(path, std::ios::binary) << content;
  return path;
}

std::string content_of(const fs::path& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

std::string data_file(const std::string& name) {
  const char* folder = std::getenv("NETSPREAD_DATA");
  return folder == nullptr || *folder == '\0' ? "" : (fs::path(folder) / name).string();
}

Options with(Options options, const Options& changes) {
  for (const auto& change : changes) options.erase(change.first);
  options.insert(changes.begin(), changes.end());
  return options;
}

Output run(std::string_view command, const Options& options) {
  Control control;
  Request request(with({{"seed", "1"}}, options), control);
  return run_command(find_command(command), request);
}

std::string refusal(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  ADD_FAILURE() << "the input was accepted";
  return "";
}

::testing::AssertionResult fits(std::span<const double> counts, std::span<const double> chances) {
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  if (counts.size() != chances.size() || total == 0) {
    return ::testing::AssertionFailure() << "the counts are empty or of another length";
  }
  // Rare cells are pooled, since the test needs several expected cases in each.
  std::vector<std::pair<double, double>> cells(1);
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (chances[i] <= 0 && counts[i] > 0) {
      return ::testing::AssertionFailure() << "the impossible outcome " << i << " occurred";
    }
    if (cells.back().second >= 10 && chances[i] > 0) cells.emplace_back();
    cells.back().first += counts[i];
    cells.back().second += chances[i] * total;
  }
  if (cells.size() > 1 && cells.back().second < 10) {
    cells.front().first += cells.back().first;
    cells.front().second += cells.back().second;
    cells.pop_back();
  }
  double statistic = 0;
  for (const auto& [seen, expected] : cells) statistic += std::pow(seen - expected, 2) / expected;
  const double freedom = std::max(1.0, static_cast<double>(cells.size()) - 1);
  const double p_value = boost::math::gamma_q(freedom / 2, statistic / 2);
  return ::testing::AssertionResult(p_value > 1e-5)
         << "chi-square " << statistic << " on " << freedom << " degrees of freedom";
}

::testing::AssertionResult near_chance(double share, double chance, double trials) {
  const double margin = 4.5 * std::sqrt(chance * (1 - chance) / trials);
  return ::testing::AssertionResult(std::abs(share - chance) <= margin + 1e-12)
         << share << " against " << chance << " +- " << margin;
}

}  // namespace netspread::test
