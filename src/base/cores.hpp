// How much of the machine a process may use.
#pragma once

#include <bitset>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>

namespace netspread {

inline constexpr std::size_t most_cpus = 8192;

struct CpuQuota {
  double cores = HUGE_VAL;
  std::uint64_t cgroup = 0;  // the same for all processes that draw on this quota
};

/// Plain bytes, so that MPI ranks can exchange it.
struct CpuAllowance {
  std::bitset<most_cpus> affinity;
  CpuQuota quota;
};

/// The tightest quota of this process's cgroup and those above it, under cgroup v1 or v2.
/// `root` is where /proc and /sys are.
CpuQuota cpu_quota(const std::filesystem::path& root = "/");

CpuAllowance cpu_allowance();

/// How many threads suit a process, given `all` that work on its machine, itself included. Each
/// core and each quota is divided among those that may use it.
std::size_t share_of_cores(const CpuAllowance& own, std::span<const CpuAllowance> all);

}  // namespace netspread
