// netspread-mpi: `run` on several ranks. Rank 0 hands out tasks as ranks come free, keeps the
// folder, and works too on a thread of its own. The others get the study, then tasks, and then an
// empty letter to go home.
#include <future>
#include <map>
#include <thread>
#include <utility>
#include <vector>

#include "base/packing.hpp"
#include "post.hpp"
#include "program.hpp"
#include "study/study_run.hpp"

namespace netspread::cli {
namespace {

struct Briefing {
  std::string study;
  std::size_t threads = 0;  // 0: the rank's share of the cores

  auto fields() { return std::tie(study, threads); }
};

int serve(const Post& post) {
  const std::string first = post.wait().bytes;
  if (first.empty()) return 0;
  const auto briefing = unpack<Briefing>(first);
  Worker worker(briefing.study);
  const Control control;
  const std::size_t threads = briefing.threads > 0 ? briefing.threads : post.cores();
  for (std::string task = post.wait().bytes; !task.empty(); task = post.wait().bytes) {
    post.send(0, worker.work(task, threads, control));
  }
  return 0;
}

class Foreman {
 public:
  Foreman(const Post& post, StudyRun& study, std::size_t threads)
      : post_(post), study_(study), threads_(threads), worker_(study.worker()) {
    for (int rank = 0; rank < post.ranks(); ++rank) free_.push_back(rank);
  }
  ~Foreman() { own_control_.cancel(); }
  Foreman(const Foreman&) = delete;
  Foreman& operator=(const Foreman&) = delete;

  void run() {
    hand_out();
    for (unsigned idle = 0; !busy_.empty();) {
      program_control().check();
      const auto letter = next_letter(idle++);
      if (!letter) continue;
      study_.accept(busy_.extract(letter->sender).mapped(), letter->bytes);
      free_.push_back(letter->sender);
      hand_out();
      idle = 0;
    }
  }

 private:
  void hand_out() {
    for (; !free_.empty(); free_.pop_back()) {
      auto next = study_.next_task();
      if (!next) return;
      busy_[free_.back()] = next->first;
      if (free_.back() != 0) {
        post_.send(free_.back(), next->second);
        continue;
      }
      own_task_ = std::async(std::launch::async, [this, task = std::move(next->second)] {
        return worker_.work(task, threads_, own_control_);
      });
    }
  }

  std::optional<Post::Letter> next_letter(unsigned idle_turns) {
    if (!own_task_.valid()) {
      std::this_thread::sleep_for(pause_after(idle_turns));
    } else if (own_task_.wait_for(pause_after(idle_turns)) == std::future_status::ready) {
      return Post::Letter{0, own_task_.get()};
    }
    return post_.look();
  }

  const Post& post_;
  StudyRun& study_;
  std::size_t threads_;
  Worker& worker_;
  Control own_control_;
  std::future<std::string> own_task_;  // waits when destroyed, so it comes after what it uses
  std::vector<int> free_;
  std::map<int, StudyRun::Ticket> busy_;
};

class Leader {
 public:
  explicit Leader(const Post& post) : post_(post) {}

  int lead(int count, char** words) {
    const int status = with_errors_told([&] { return run(count, words); });
    if (tasks_out_) post_.abort(status);  // They may take hours, and nobody wants them now.
    tell_others("");
    return status;
  }

 private:
  void tell_others(const std::string& bytes) const {
    for (int rank = 1; rank < post_.ranks(); ++rank) post_.send(rank, bytes);
  }

  int run(int count, char** words) {
    const auto arguments = parse_arguments(count, words);
    if (!arguments) return 0;
    if (!arguments->scenario) {
      refuse(
          "netspread-mpi takes only `run`; put this command in a scenario file, or use netspread");
    }
    Scenario scenario = scenario_of(*arguments);
    const std::size_t wanted = scenario.threads;
    const std::size_t threads = wanted > 0 ? wanted : post_.cores();
    const Crew crew{static_cast<std::size_t>(post_.ranks()), threads, true};
    StudyRun study(std::move(scenario), arguments->out, program_control(), crew);
    tell_others(pack(Briefing{study.brief(), wanted}));
    tasks_out_ = true;
    Foreman(post_, study, threads).run();
    tasks_out_ = false;
    return tell(
        *arguments, [&] { return study.finish(); }, study.head_start());
  }

  const Post& post_;
  bool tasks_out_ = false;
};

}  // namespace
}  // namespace netspread::cli

int main(int count, char** words) {
  using namespace netspread::cli;
  const Post post(count, words);
  if (post.rank() == 0) return Leader(post).lead(count, words);
  const int status = with_errors_told([&] { return serve(post); });
  if (status != 0) post.abort(status);
  return 0;
}
