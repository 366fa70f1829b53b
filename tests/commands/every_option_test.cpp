// No option is accepted and ignored: changing one changes the result, adds a note or is refused.
#include "base/packing.hpp"
#include "base/random.hpp"
#include "commands/models.hpp"
#include "store/result_folder.hpp"

namespace netspread::test {
namespace {

/// Values to try for each option. One that is missing here fails the test.
std::map<std::string, std::vector<std::string>> other_values() {
  return {{"nodes", {file_with("node,age\nnewcomer,3\n")}},
          {"columns", {"source,w,target"}},
          {"where", {"w < 3"}},
          {"dates", {"dmy"}},
          {"sheet", {"edges"}},
          {"nodes_sheet", {"people"}},
          {"format", {"gml"}},
          {"separator", {"semicolon"}},
          {"encoding", {"windows-1251"}},
          {"directed", {"true"}},
          {"undirected", {"true"}},
          {"weight", {"w"}},
          {"layer", {"w"}},
          {"add_layer", {"more=complete:n=5"}},
          {"connect", {"half"}},
          {"largest_component", {"true"}},
          {"split", {"half:a=0.5,b=0.5"}},
          {"bin", {"degree:3"}},
          {"model", {"si", "sirs"}},
          {"time", {"discrete", "continuous"}},
          {"beta", {"0.31", "column:p"}},
          {"gamma", {"0.41", "uniform:0.2,0.6"}},
          {"sigma", {"0.51"}},
          {"omega", {"0.61"}},
          {"set", {"beta2=0.7", "threshold=0.3"}},
          {"infectivity", {"0.5"}},
          {"susceptibility", {"0.6"}},
          {"infectious_period", {"fixed:3"}},
          {"latent_period", {"fixed:3"}},
          {"rounding", {"nearest"}},
          {"verdict", {"mean-field"}},
          {"objective", {"r0"}},
          {"infect", {"top:3"}},
          {"immune", {"top:2", "random:2"}},
          {"until", {"1"}},
          {"every", {"3"}},
          {"group_by", {"half"}},
          {"runs", {"37"}},
          {"run_seed", {"8"}},
          {"transmission_delay", {"fixed:1"}},
          {"temporal", {"once:resolution=1"}},
          {"intervene", {"scale:beta=0.1,at=1", "isolate:top:3,at=0", "infect:top:3,at=1"}},
          {"policy", {R"({ status.off.contacts = 0, policy = [{ at = 0, status = "off" }] })"}},
          {"stop_when", {"infected > 0"}},
          {"log_runs", {"1"}},
          {"quasi_stationary", {"true"}},
          {"major", {"7"}},
          {"engine", {"lanes", "frontier", "events"}},
          {"time_unit", {"day"}},
          {"survivors", {"true"}},
          {"measures", {"k-core"}},
          {"spectral_only", {"true"}},
          {"method", {"well-mixed", "pair"}},
          {"hops", {"3"}},
          {"at", {"top:2"}},
          {"upper_only", {"true"}},
          {"window", {"0.2,0.7"}},
          {"scaled", {"half:a=10"}},
          {"target", {"0.15"}},
          {"r0", {"1.7"}},
          {"attempts", {"1"}},
          {"max_q", {"0"}},
          {"budget", {"3"}},
          {"rules", {"degree"}},
          {"points", {"1"}},
          {"epsilon", {"0.3"}},
          {"ranking", {"all"}}};
}

/// The same for the options of `fit`, `infer` and `compare`.
std::map<std::string, std::vector<std::string>> other_data() {
  return {{"fitted", {"nowhere"}},
          {"unknown", {"beta=0:0.5"}},
          {"cases", {file_with("time,count\n1,0\n2,1\n")}},
          {"count", {"R"}},
          {"reported", {"0.7"}},
          {"report_delay", {"fixed:1"}},
          {"dispersion", {"2"}},
          {"events", {file_with("node,time,to\nx,0,I\n")}},
          {"observed", {file_with("node,time,state\nn2,2,I\n")}},
          {"first_row", {"since-start"}},
          {"unlisted", {"healthy"}},
          {"outcome", {"peak"}},
          {"share", {"true"}},
          {"margin", {"0.5"}},
          {"test", {"sensitivity=0.8"}}};
}

/// Two components, a weight, a chance, and a label that each code page spells otherwise.
std::string varied_network() {
  Random random(1, "varied network");
  std::string rows = "source,target,w,p\nx\xE9,y,1,0.5\n";
  for (int node = 1; node < 24; ++node) {
    for (const int back : {1, 3})
      rows += fmt::format("n{},n{},{},0.{}\n", node, (node + 24 - back) % (8 + node % 16),
                          1 + random.below(3), 1 + random.below(8));
  }
  return file_with(rows, "edges.csv");
}

std::vector<std::pair<std::string, Options>> usual_requests() {
  const std::string network = varied_network(), runs = " --runs 30";
  std::vector<std::pair<std::string, Options>> requests;
  const auto add = [&](const char* command, const std::string& words) {
    requests.emplace_back(command, typed(network, words));
  };
  for (const std::string time : {"--time discrete ", "--time continuous "}) {
    for (const std::string model :
         {"--gamma 0.3", "--model sis --gamma 0.3", "--model two-strain --gamma 0.3",
          "--model seirs --sigma 0.4 --gamma 0.3 --omega 0.2",
          "--model seir --sigma 0.4 --infectious-period gamma:shape=1,mean=1.6"}) {
      const std::string words = fmt::format("{}--beta 0.2 {}", time, model);
      add("simulate", words + runs);
      add("threshold", words);
      add("predict", words);
      add("calibrate", time + model + " --r0 1.2");
    }
    add("immunize", fmt::format("{}--beta 0.2 --gamma 0.3 --budget 2 --rules none{}", time, runs));
    add("influence",
        fmt::format("{}--beta 0.2 --gamma 0.3 --budget 2 --epsilon 0.2{}", time, runs));
    add("bounds", time + "--beta 0.2 --gamma 0.3");
    add("calibrate", time + "--gamma 0.3 --target 0.2");
    add("segregate",
        time + "--gamma 0.3 --split kind:a=0.5,b=0.5 --susceptibility by:kind,a=0.1,b=0.3");
  }
  for (const std::string model :
       {"cascade", "linear-threshold", "bitstring --set threshold=15", "rumor --beta 0.3"})
    add("simulate", fmt::format("--model {}{}", model, runs));
  add("bounds", "--beta 0.6 --gamma 0.3 --window 0.5,0.9");
  add("info", "--measures degree");
  const std::string tests = file_with("node,time,state\nn1,2,positive\n");
  add("fit", "--gamma 0.3 --unknown beta=0:1 --cases " + file_with("time,count\n2,1\n"));
  add("fit",
      "--gamma 0.3 --unknown beta=0:1 --until 2 --events " + file_with("node,time,to\nn1,0,I\n"));
  add("infer", "--beta 0.2 --gamma 0.3 --observed " + tests);
  Options folders;
  for (const std::string side : {"first", "second"}) {
    Control control;
    const auto folder = folders.emplace(side, scratch_path(side));
    save_result(ask("simulate", network,
                    "--beta 0.2 --gamma 0.3 --run-seed " + std::to_string(side.size())),
                {folder->second}, control);
  }
  requests.emplace_back("compare", folders);
  return requests;
}

/// Leaves out what merely repeats an option. The kind of time stays, as r0 is the same in both.
Json findings_in(Json summary) {
  for (const char* key : {"until", "model", "method", "runs", "run_seed", "engine", "drawn_once"})
    summary.erase(key);
  return summary;
}

std::string table_text(const Table& table) {
  Packer packer;
  for (const Column& column : table.columns)
    std::visit([&](const auto& list) { packer.put(list); }, column.values);
  return packer.bytes;
}

bool makes_a_difference(const std::string& command, const Options& options, const Output& usual,
                        const std::string& name) {
  try {
    const Output changed = run(command, options);
    const std::string notes = changed.summary["warnings"].dump();
    if (notes.find("doesn't depend on") != std::string::npos &&
        notes.find(name) != std::string::npos)
      return true;
    return findings_in(changed.summary) != findings_in(usual.summary) ||
           changed.tables.size() != usual.tables.size() ||
           !std::ranges::equal(changed.tables, usual.tables, {}, table_text, table_text);
  } catch (const InputError&) {
    return true;
  }
}

TEST(EveryOption, ChangesTheResultOrIsNotedOrRefused_slow) {
  auto values = other_values();
  values.merge(other_data());
  for (const auto& [command, options] : usual_requests()) {
    const Output usual = run(command, options);
    for (const OptionInfo& info : find_command(command).options) {
      const std::string name(info.name);
      if (info.kind == OptionKind::operand) continue;
      // Some values restate a default, which --undirected does unless the network has directions.
      const Options base = name == "undirected" ? with(options, {{"directed", "true"}}) : options;
      int differences = 0, restatements = name == "time" || name == "engine" ? 1 : 0;
      for (const std::string& value : values.at(name)) {
        differences +=
            makes_a_difference(command, with(base, {{name, value}}), usual, name) ? 1 : 0;
      }
      EXPECT_GE(differences + restatements, std::ssize(values.at(name)))
          << command << " ignores " << name << " in " << Json(options).dump();
    }
  }
}

}  // namespace
}  // namespace netspread::test
