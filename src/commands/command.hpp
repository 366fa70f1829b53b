// A command turns options into an Output. The command line, Python and studies all go through
// run_command(), and learn of each command and option from this table.
#pragma once

#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "network/network.hpp"
#include "options/job.hpp"
#include "report/output.hpp"

namespace netspread {

class BatchRunner;
class Simulator;

/// A job, and the network that it is about.
class Request : public Job {
 public:
  /// Without a `network`, the options name one.
  Request(Options options, Control& job_control, std::shared_ptr<const Network> network = nullptr)
      : Job(std::move(options), job_control), network_(std::move(network)) {}

  /// Loads it on first use.
  const Network& network();
  /// Refuses options that nothing has read, and lists of nodes from another draw of the network.
  /// Call it before any long work.
  void check_inputs();
  const std::shared_ptr<const Network>& loaded_network() const { return network_; }

  /// Takes a network that the caller has made, with its notes and draws. It must outlive this.
  void use_given(const LoadedNetwork& given);
  const LoadedNetwork* given_network() const { return given_; }
  /// The same for one that the option `network` names in memory. Null if it names none.
  std::shared_ptr<const Network> use_held_network();
  /// Takes a network that no other request shares.
  void use_own(std::shared_ptr<const Network> network);

  // A study sets these.
  std::function<std::shared_ptr<const Network>(Request&)> loader;  // to use a network again
  Simulator* simulator = nullptr;  // to use what was prepared for the point before
  BatchRunner* batches = nullptr;  // to spread one ensemble over several processes
  bool wants_nodes =
      true;  // if not, a result may lack the table `nodes`, its text and its pictures

  bool wants_tables = true;  // if not, only the summary and the text must be whole

  bool unfinished =
      false;  // some of the runs are still to be done elsewhere, so there is no result

 private:
  std::shared_ptr<const Network> network_;
  const LoadedNetwork* given_ = nullptr;
};

struct Command {
  std::string_view name;
  std::string_view purpose;
  std::string_view example;
  OptionList options;  // every command also takes common_options()
  std::function<Output(Request&)> run;
};

const std::vector<Command>& commands();
const Command& find_command(std::string_view name);
OptionList common_options();
/// It serves `generate`, `run` and --out, and is no part of any record.
OptionInfo overwrite_option();

/// Call it for an option that the command lacks. Refuses policies and data, saying what serves
/// them.
void refuse_if_served_elsewhere(std::string_view command, std::string_view option);

/// Checks the options' names, runs the command on the wanted threads, and adds what all summaries
/// share: format, version, command, seed, network and warnings.
Output run_command(const Command& command, Request& request);

/// The same on the caller's threads, for commands that run side by side. It takes no --threads.
Output run_command_here(const Command& command, Request& request);

}  // namespace netspread
