#include "study/network_cache.hpp"

#include <algorithm>
#include <optional>

#include "base/parallel.hpp"
#include "formats/load.hpp"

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
  std::set<std::string> names_read;
  std::vector<std::string> notes;
  std::vector<InputFile> inputs;
  FixedDraws drawn_once;
  std::set<std::string> columns_used;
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
  entry->names_read = loading.names_read();
  entry->notes = loading.warnings.lines();
  entry->inputs = loading.inputs;
  entry->drawn_once = loading.drawn_once;
  entry->columns_used = loading.columns_used;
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
  for (const std::string& name : entry->names_read) job.list(name);
  for (const std::string& note : entry->notes) job.warnings.add("{}", note);
  job.inputs.insert(job.inputs.end(), entry->inputs.begin(), entry->inputs.end());
  job.drawn_once.insert(entry->drawn_once.begin(), entry->drawn_once.end());
  job.columns_used.insert(entry->columns_used.begin(), entry->columns_used.end());
  return entry->network;
}

}  // namespace netspread
