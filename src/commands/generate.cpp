#include "commands/command.hpp"
#include "formats/load.hpp"
#include "formats/writers/network_writer.hpp"
#include "options/generators.hpp"
#include "options/network.hpp"
#include "report/network_info.hpp"

namespace netspread {
namespace {

Output run_generate(Request& request) {
  const std::string path = request.required("output");
  check_network_ending(path);
  const Overwrite overwrite = request.flag("overwrite") ? Overwrite::yes : Overwrite::no;
  const Network network =
      prepare_network(generate_network(request.required("network"), request), request);
  request.check_inputs();
  write_network(network, path, request, overwrite);
  Output output;
  output.summary["network"] = {
      {"nodes", network.node_count()}, {"edges", network.edge_count()}, {"directed", false}};
  output.summary["output"] = path;
  output.text = fmt::format("Wrote {} to {}{}\n", describe(network), path,
                            request.used_seed() ? fmt::format(" (seed {})", request.seed()) : "");
  for (std::size_t i = 0; i < network.layers.size(); ++i)
    output.summary["network"]["layers"][network.layer_names[i]]["edges"] =
        network.layers[i].edge_count();
  if (!network.layers.empty())
    output.text += fmt::format("Its layers are {}; --layer layer reads them back\n",
                               join(network.layer_names));
  output.tables.push_back(node_table(network, {}, request));
  return output;
}

OptionList generate_options() {
  OptionList options = {
      {"network", OptionKind::operand, OptionType::text, "SPEC",
       "erdos-renyi, barabasi-albert, watts-strogatz, geometric, lattice, power-law, regular, "
       "complete, blocks or town, with its parameters"},
      {"output", OptionKind::value, OptionType::file, "FILE",
       "Ends with .csv, .tsv, .txt or .graphml, and perhaps .gz"},
      overwrite_option(),
  };
  for (const OptionInfo& option : network_options()) {
    if (option.name == "largest_component" || option.name == "split") options.push_back(option);
  }
  return options;
}

}  // namespace

Command generate_command() {
  return {"generate", "Writes a generated network",
          "netspread generate watts-strogatz:n=500,degree=6,rewire=0.1 -o ring.csv --seed 1",
          generate_options(), run_generate};
}

}  // namespace netspread
