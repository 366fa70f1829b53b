// The installed interface, over the table of commands.
#include <cmath>

#include "base/text.hpp"
#include "commands/command.hpp"
#include "commands/stepped.hpp"
#include "netspread/netspread.hpp"
#include "options/network.hpp"
#include "store/result_folder.hpp"

namespace netspread {

namespace {

std::vector<std::string> strings_of(const TextList& list) {
  std::vector<std::string> values(list.size());
  for (std::size_t row = 0; row < values.size(); ++row) values[row] = list[row];
  return values;
}

RawNetwork raw_network_of(const Edges& edges) {
  const std::size_t count = edges.sources.size();
  if (edges.nodes > max_nodes || count > max_edges)
    refuse("a network may have at most {} nodes and {} edges", max_nodes, max_edges);
  const auto check_size = [](std::string_view name, std::size_t size, std::size_t wanted) {
    if (size != wanted)
      refuse("the network has {} values of {}, and needs {}", size, quote(name), wanted);
  };
  check_size("targets", edges.targets.size(), count);
  RawNetwork raw{.directed = edges.directed};
  for (NodeId node = 0; node < edges.nodes; ++node) raw.labels.push_back(std::to_string(node));
  for (std::size_t row = 0; row < count; ++row) {
    if (const NodeId last = std::max(edges.sources[row], edges.targets[row]); last >= edges.nodes)
      refuse("edge {} has the node {}, but the network has {}", row, last,
             counted(edges.nodes, "node"));
    raw.rows.push_back({edges.sources[row], edges.targets[row]});
  }
  for (const auto& [name, values] : edges.edge_columns) {
    check_size(name, values.size(), count);
    raw.edge_columns.push_back({name, values});
  }
  for (const auto& [name, values] : edges.node_columns) {
    check_size(name, values.size(), edges.nodes);
    TextList& texts = raw.node_columns.emplace_back(NodeColumn{name}).values;
    for (const std::string& value : values) texts.push_back(value);
  }
  return raw;
}

void load_from(const Edges& edges, Request& request) {
  request.loader = [&edges](Request& own) {
    return std::make_shared<const Network>(prepare_network(raw_network_of(edges), own));
  };
}

}  // namespace

std::string Result::json() const {
  return output_->summary_text();
}

const std::string& Result::text() const {
  return output_->text;
}

double Result::number(std::string_view pointer) const {
  try {
    const Json& value = output_->summary.at(Json::json_pointer(std::string(pointer)));
    return value.is_null() ? NAN : value.get<double>();
  } catch (const Json::exception&) {
    refuse("the summary has no number at {}; name one like /network/nodes", quote(pointer));
  }
}

std::vector<double> Result::numbers(std::string_view table, std::string_view column) const {
  return output_->table(table).numbers(column);
}

std::vector<std::string> Result::texts(std::string_view table, std::string_view column) const {
  return strings_of(output_->table(table).texts(column));
}

void Result::save(const std::filesystem::path& folder, bool overwrite) const {
  Control control;
  save_result(*output_, {folder, overwrite ? Overwrite::yes : Overwrite::no}, control);
}

ConvergenceError::ConvergenceError(Result result)
    : std::runtime_error(result.text().substr(0, result.text().find("\n\n"))),
      result_(std::move(result)) {}

Result Result::of(std::string_view command, const Edges* network, const Options& options) {
  Control control;
  Request request(options, control);
  if (network != nullptr) load_from(*network, request);
  const auto output = std::make_shared<const Output>(run_command(find_command(command), request));
  if (!output->has_converged()) throw ConvergenceError(Result(output));
  return Result(output);
}

Result run(std::string_view command, const Options& options) {
  return Result::of(command, nullptr, options);
}

Result run(std::string_view command, const Edges& network, const Options& options) {
  return Result::of(command, &network, options);
}

Simulation::Simulation(const Options& options) {
  Control control;
  Request request(options, control);
  stepped_ = std::make_unique<SteppedSimulation>(request);
}

Simulation::Simulation(const Edges& network, const Options& options) {
  Control control;
  Request request(options, control);
  load_from(network, request);
  stepped_ = std::make_unique<SteppedSimulation>(request);
}

Simulation::Simulation(std::unique_ptr<SteppedSimulation> stepped) : stepped_(std::move(stepped)) {}
Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

std::size_t Simulation::runs() const {
  return stepped_->runs().plan().runs;
}

std::vector<std::string> Simulation::labels() const {
  return strings_of(stepped_->runs().plan().network().labels);
}

double Simulation::time() const {
  return stepped_->runs().time();
}

void Simulation::advance(double length) {
  Control control;
  stepped_->with_runs([&](Stepping& own) { own.advance(length, control); });
}

void Simulation::advance_to(double time) {
  Control control;
  stepped_->with_runs([&](Stepping& own) { own.advance_to(time, control); });
}

std::vector<std::uint32_t> Simulation::counts(std::string_view name) const {
  return stepped_->runs().counts(name);
}

std::vector<std::uint8_t> Simulation::is_in(std::string_view name) const {
  std::vector<std::uint8_t> flags(runs() * stepped_->runs().plan().network().node_count());
  stepped_->with_runs([&](const Stepping& own) { own.mark(name, flags); });
  return flags;
}

void Simulation::give(std::string_view status, Mask mask, std::optional<double> lasting) {
  stepped_->with_runs([&](Stepping& own) { own.act(Action::Kind::give, status, mask, lasting); });
}

void Simulation::lift(std::string_view status, Mask mask) {
  stepped_->with_runs([&](Stepping& own) { own.act(Action::Kind::lift, status, mask); });
}

void Simulation::move(Mask mask, std::string_view state) {
  stepped_->with_runs([&](Stepping& own) { own.act(Action::Kind::move, state, mask); });
}

void Simulation::set(const std::map<std::string, std::string>& values) {
  Control control;
  stepped_->set(values, control);
}

Simulation Simulation::copy(std::optional<std::uint64_t> seed) const {
  return Simulation(std::make_unique<SteppedSimulation>(stepped_->copy(seed, Control())));
}

Result Simulation::result() const {
  Control control;
  return Result(std::make_shared<const Output>(stepped_->result(control)));
}

}  // namespace netspread
