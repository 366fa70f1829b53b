#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/read_settings.hpp"
#include "model/model.hpp"
#include "options/network_layers.hpp"
#include "store/stored_result.hpp"

namespace netspread {

/// The result of `fit` that --fitted names, as far as `simulate` needs it. What a job gives
/// replaces the fit's.
class StoredFit {
 public:
  /// `known` are the options that it may have. The job must outlive this.
  StoredFit(const OptionList& known, Job& job);

  /// If the job names the fit's network, gives it the options that shaped that.
  void hand_network_options();
  /// Whether that network then needs the fit's table of nodes, and so load_network() below.
  bool lends_nodes() const { return has_its_network_ && nodes_ && !job_.has("nodes"); }
  Network load_network(Frames frames = {}, std::vector<LayerSource> layers = {}) const;
  /// Those of the fit's values from memory that a network lacks, by the nodes' labels.
  std::vector<NodeColumn> columns_missing_in(const Network& network) const;

  /// Gives the job the `wanted` options, but for those that it replaces. Policies and interventions
  /// add up. It drops the parameters that the job sets, or leaves without a use.
  void hand_options(const OptionList& wanted);

  /// Gives the job the starts of a fit to events, as --infect and --immune. Returns those that
  /// neither option can place.
  std::vector<std::pair<NodeId, State>> hand_starts(const Network& network);

  /// Notes another network, and each file that was different when the fit read it. Refuses the
  /// fit's own network without its weights.
  void check_inputs(const Network& network) const;

  std::vector<std::string> names;  // of the model's unknowns; empty for one that was dropped
  std::vector<std::vector<double>> draws;  // chain after chain

 private:
  void read_samples();
  void hand_seed();
  /// By its name, or else by its bytes.
  bool is_its_network(const std::string& source) const;
  void drop_idle_parameters(Options& kept, const Options& replaced);
  /// Nothing if the fit predates its table `starts`, and its events are no longer to be had.
  std::optional<Table> read_starts() const;

  Job& job_;
  StoredResult result_;
  StoredResult::Recipe recipe_;
  std::string time_, generator_;
  std::optional<Table> nodes_;
  std::uint64_t node_count_ = 0, edge_count_ = 0;
  bool is_directed_ = false, is_of_events_ = false, drew_once_ = false;
  bool has_its_network_ = false, has_another_seed_ = false;
};

}  // namespace netspread
