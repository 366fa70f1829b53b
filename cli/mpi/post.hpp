// Messages between ranks. Only the main thread may use it.
#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>

namespace netspread::cli {

class Post {
 public:
  struct Letter {
    int sender = 0;
    std::string bytes;
  };

  Post(int& count, char**& words);
  ~Post();
  Post(const Post&) = delete;
  Post& operator=(const Post&) = delete;

  int rank() const { return rank_; }
  int ranks() const { return ranks_; }
  /// This rank's share of the cores that it may use.
  std::size_t cores() const { return cores_; }

  void send(int rank, const std::string& bytes) const;
  /// Does not wait.
  std::optional<Letter> look() const;
  /// Sleeps while it waits, where MPI would spin and take a core from the work.
  Letter wait() const;

  /// Ends every rank.
  [[noreturn]] void abort(int status) const;

 private:
  int rank_ = 0;
  int ranks_ = 1;
  std::size_t cores_ = 1;
};

/// How long to sleep when nothing has happened so many times running.
std::chrono::microseconds pause_after(unsigned idle_turns);

}  // namespace netspread::cli
