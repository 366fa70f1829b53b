#pragma once

#include <list>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "network/network.hpp"
#include "options/job.hpp"

namespace netspread {

/// The networks of the latest points, with the measures that were computed on them. It holds one
/// more than there are threads, so memory does not grow with the sweep. Thread-safe.
class NetworkCache {
 public:
  /// Leaves the job as load_network() would: with its notes and inputs, and its options read.
  std::shared_ptr<const Network> load(Job& job);

 private:
  struct Entry;

  /// Loads it if need be. Those who want the same one wait; others don't.
  std::shared_ptr<const Entry> entry_for(const std::vector<std::string>& identity, const Job& job);

  std::mutex mutex_;
  std::list<std::shared_ptr<Entry>> entries_;  // the latest first
};

}  // namespace netspread
