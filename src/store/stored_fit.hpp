#pragma once

#include "options/job.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// The folder that `fit --out` wrote, as far as `simulate --fitted` needs it.
class StoredFit {
 public:
  /// `known` are the options that it may have.
  StoredFit(const std::string& folder, const OptionList& known, Context& context);

  /// Gives a job those of the `wanted` options that it lacks, and those that shape the network if
  /// that is the fit's. Policies and interventions add up. It drops unknowns that the job sets.
  void hand_to(Job& job, const OptionList& wanted, bool loads_network);

  /// Notes another network, and each file that was different when the fit read it.
  void note_changed_inputs(const Network& network, Job& job) const;

  ParameterDraws draws;  // of the model's parameters; `rebind` is left to the caller

 private:
  void read_scenario(const OptionList& known, Context& context);
  void read_samples(const std::vector<std::string>& names, Context& context);
  void drop_given_unknowns(Job& job);
  /// By its name, or else by its bytes.
  bool is_its_network(const Options& given, Control& control) const;

  std::string folder_, time_;
  Options options_;
  std::map<std::string, std::string> checksums_;  // by absolute path
  std::uint64_t nodes_ = 0, edges_ = 0;
  bool drew_once_ = false, has_another_seed_ = false;
};

}  // namespace netspread
