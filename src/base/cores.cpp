#include "base/cores.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <optional>
#include <sstream>
#include <string>
#include <thread>

#include "base/platform.hpp"

namespace netspread {
namespace {

namespace fs = std::filesystem;

bool lists_cpu(const std::string& controllers) {
  return (',' + controllers + ',').find(",cpu,") != std::string::npos;
}

/// Lines of /proc/self/cgroup are `id:controllers:path`, and v2 names no controllers.
std::optional<fs::path> own_cgroup(const fs::path& root, bool v2) {
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string id, controllers, path; std::getline(file, id, ':') &&
                                          std::getline(file, controllers, ':') &&
                                          std::getline(file, path);) {
    if (v2 ? controllers.empty() : lists_cpu(controllers)) return path;
  }
  return std::nullopt;
}

/// mountinfo writes a space or a backslash as a backslash and three octal digits.
std::string without_octal_escapes(std::string text) {
  for (auto at = text.find('\\'); at != std::string::npos && at + 3 < text.size();
       at = text.find('\\', at + 1)) {
    const int code = (text[at + 1] - '0') * 64 + (text[at + 2] - '0') * 8 + (text[at + 3] - '0');
    text.replace(at, 4, 1, static_cast<char>(code));
  }
  return text;
}

/// No limit is `max` under v2, and -1 under v1.
CpuQuota quota_in(const fs::path& cgroup, bool v2) {
  double quota = 0;
  double period = 0;
  if (v2) {
    std::ifstream(cgroup / "cpu.max") >> quota >> period;
  } else {
    std::ifstream(cgroup / "cpu.cfs_quota_us") >> quota;
    std::ifstream(cgroup / "cpu.cfs_period_us") >> period;
  }
  struct stat status {};
  if (quota <= 0 || period <= 0 || ::stat(cgroup.c_str(), &status) != 0) return {};
  return {quota / period, status.st_ino};
}

/// Of two that are equal the first stays, which is the outer one and may be shared more widely.
CpuQuota tighter(const CpuQuota& one, const CpuQuota& other) {
  return other.cores < one.cores ? other : one;
}

/// Takes a line of /proc/self/mountinfo.
CpuQuota quota_under_mount(const fs::path& root, const std::string& line) {
  std::istringstream words(line);
  std::string word, shown, place, type, options;
  words >> word >> word >> word >> shown >> place;
  while (words && word != "-") words >> word;
  words >> type >> word >> options;
  const bool v2 = type == "cgroup2";
  if (!v2 && !(type == "cgroup" && lists_cpu(options))) return {};
  const auto own = own_cgroup(root, v2);
  if (!own) return {};
  // A container's mount shows only its own branch of the tree.
  const fs::path below = own->lexically_relative(without_octal_escapes(shown));
  if (below.empty() || *below.begin() == "..") return {};
  fs::path cgroup = root / fs::path(without_octal_escapes(place)).relative_path();
  CpuQuota quota = quota_in(cgroup, v2);
  for (const fs::path& name : below) quota = tighter(quota, quota_in(cgroup /= name, v2));
  return quota;
}

}  // namespace

CpuQuota cpu_quota(const fs::path& root) {
  CpuQuota quota;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    quota = tighter(quota, quota_under_mount(root, line));
  }
  return quota;
}

CpuAllowance cpu_allowance() {
  CpuAllowance allowance{{}, cpu_quota()};
  const auto allowed = platform::affinity(most_cpus);
  const std::size_t online = std::thread::hardware_concurrency();
  for (std::size_t cpu = 0; cpu < most_cpus; ++cpu) {
    allowance.affinity[cpu] = allowed ? (*allowed)[cpu] : cpu < online;
  }
  return allowance;
}

std::size_t share_of_cores(const CpuAllowance& own, std::span<const CpuAllowance> all) {
  const auto count = [&](const auto& shares) {
    return static_cast<double>(std::ranges::count_if(all, shares));
  };
  double cores = 0;
  for (std::size_t cpu = 0; cpu < most_cpus; ++cpu) {
    if (!own.affinity[cpu]) continue;
    cores += 1 / count([&](const CpuAllowance& each) { return each.affinity[cpu]; });
  }
  const double sharers =
      count([&](const CpuAllowance& each) { return each.quota.cgroup == own.quota.cgroup; });
  cores = std::min(cores, std::ceil(own.quota.cores) / sharers);
  return std::max<std::size_t>(1, static_cast<std::size_t>(cores + 1e-6));  // Thirds add up short.
}

}  // namespace netspread
