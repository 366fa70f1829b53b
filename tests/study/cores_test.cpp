#include "base/cores.hpp"

#include <fstream>

#include "support/support.hpp"

namespace netspread::test {
namespace {

double quota_among(const std::map<std::string, std::string>& files) {
  const std::filesystem::path root = scratch_path("machine");
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }
  return cpu_quota(root).cores;
}

TEST(CpuQuota, IsTheTightestOnTheWayUpUnderV2) {
  const auto with_limits = [](const char* outer, const char* inner) {
    return quota_among(
        {{"proc/self/cgroup", "0::/pod/job:1"},
         {"proc/self/mountinfo", "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw"},
         {"sys/fs/cgroup/other/cpu.max", "1000 100000"},
         {"sys/fs/cgroup/pod/cpu.max", outer},
         {"sys/fs/cgroup/pod/job:1/cpu.max", inner}});
  };
  EXPECT_EQ(with_limits("250000 100000", "max 100000"), 2.5);
  EXPECT_EQ(with_limits("250000 100000", "25000 50000"), 0.5);
  EXPECT_EQ(with_limits("max 100000", "max 100000"), HUGE_VAL);
}

TEST(CpuQuota, IsFoundInAContainersOwnBranchUnderV1) {
  const auto with_limit = [](const char* quota) {
    return quota_among(
        {{"proc/self/cgroup", "3:cpuset:/\n2:cpu,cpuacct:/docker/a b\n0::/"},
         {"proc/self/mountinfo",
          "35 32 0:32 / /groups/cpuset rw - cgroup cgroup rw,cpuset\n"
          "36 32 0:33 /docker/a\\040b /groups/cpu ro - cgroup cgroup rw,cpu,cpuacct"},
         {"groups/cpu/cpu.cfs_quota_us", quota},
         {"groups/cpu/cpu.cfs_period_us", "100000"}});
  };
  EXPECT_EQ(with_limit("300000"), 3);
  EXPECT_EQ(with_limit("-1"), HUGE_VAL);
  EXPECT_EQ(quota_among({}), HUGE_VAL);
}

CpuAllowance on_cpus(std::size_t first, std::size_t end, CpuQuota quota = {}) {
  CpuAllowance allowance{{}, quota};
  for (std::size_t cpu = first; cpu < end; ++cpu) allowance.affinity.set(cpu);
  return allowance;
}

std::size_t first_share(const std::vector<CpuAllowance>& all) {
  return share_of_cores(all[0], all);
}

TEST(ShareOfCores, DividesEachCoreAmongTheRanksThatMayUseIt) {
  EXPECT_EQ(first_share(std::vector(4, on_cpus(0, 8))), 2U);
  EXPECT_EQ(first_share(std::vector(3, on_cpus(0, 6))), 2U);
  EXPECT_EQ(first_share(std::vector(5, on_cpus(0, 2))), 1U);
  EXPECT_EQ(first_share({on_cpus(0, 8), on_cpus(8, 16)}), 8U);
  EXPECT_EQ(first_share({on_cpus(0, 8), on_cpus(0, 8), on_cpus(8, 16)}), 4U);
}

TEST(ShareOfCores, DividesAQuotaAmongTheRanksOfItsCgroup) {
  EXPECT_EQ(first_share({on_cpus(0, 64, {2.5, 1})}), 3U);
  EXPECT_EQ(first_share(std::vector(2, on_cpus(0, 64, {8, 1}))), 4U);
  EXPECT_EQ(first_share({on_cpus(0, 64, {8, 1}), on_cpus(0, 64, {8, 2})}), 8U);
}

}  // namespace
}  // namespace netspread::test
