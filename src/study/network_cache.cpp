#include "study/network_cache.hpp"

#include <algorithm>
#include <optional>

#include "base/parallel.hpp"
#include "formats/load.hpp"
#include "options/network.hpp"

namespace netspread {
namespace {

std::string seed_text(const Job& job) {
  const auto seed = job.options().find("seed");
  return seed == job.options().end() ? "" : seed->second;
}

}  // namespace

struct NetworkCache::Entry {
  std::vector<std::string> identity;
  std::mutex mutex;
  std::shared_ptr<const Network> network;
  std::optional<std::string> refusal;  // kept too, so that a bad file is read once
  std::optional<std::string> seed;     // if the network depends on it
  Control finished;  // The job outlives the control of the one that it loaded for.
  Job loaded{{}, finished};
};

std::shared_ptr<const NetworkCache::Entry> NetworkCache::entry_for(
    const std::vector<std::string>& identity, const Job& job) {
  std::shared_ptr<Entry> entry;
  {
    const std::lock_guard lock(mutex_);
    auto found = std::ranges::find(entries_, identity, &Entry::identity);
    if (found == entries_.end()) {
      found = entries_.insert(found, std::make_shared<Entry>());
      (*found)->identity = identity;
    }
    entries_.splice(entries_.begin(), entries_, found);
    if (entries_.size() > worker_count() + 1) entries_.pop_back();
    entry = entries_.front();
  }
  const std::lock_guard lock(entry->mutex);
  if (entry->network || entry->refusal) return entry;
  Job loading(job.options(), job.control);
  try {
    entry->network = std::make_shared<const Network>(load_network(loading));
  } catch (const InputError& error) {
    entry->refusal = error.what();
  }
  if (loading.used_seed()) entry->seed = seed_text(job);
  entry->loaded.adopt(loading);
  return entry;
}

std::shared_ptr<const Network> NetworkCache::load(Job& job) {
  std::vector<std::string> identity = network_identity(job);
  std::shared_ptr<const Entry> entry = entry_for(identity, job);
  if (entry->seed && *entry->seed != seed_text(job)) {
    identity.push_back("seed=" + seed_text(job));
    entry = entry_for(identity, job);
  }
  if (entry->refusal) throw InputError(*entry->refusal);
  job.adopt(entry->loaded);
  return entry->network;
}

}  // namespace netspread
