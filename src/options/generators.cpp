// Reads and checks each generator's parameters, before anything large is allocated.

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "base/text.hpp"
#include "network/random_graphs.hpp"
#include "network/town.hpp"
#include "options/generators.hpp"
#include "options/spec.hpp"

namespace netspread {
namespace {

class Recipe {
 public:
  Recipe(std::string_view text, std::string_view example, const std::string& layer, Job& job)
      : control(job.control),
        spec_(text, layer.empty() ? "the network" : "the layer " + layer),
        purpose_(layer.empty() ? "network" : "layer " + layer),
        example_(example),
        job_(job) {
    Spec::Pairs pairs = Spec(spec_).take_all();
    std::erase_if(pairs, [](const auto& pair) { return pair.first == "seed"; });
    std::ranges::sort(pairs);
    law_ = lower(spec_.kind());
    for (const auto& [key, value] : pairs)
      law_ += fmt::format("{}{}={}", &key == &pairs[0].first ? ':' : ',', key, value);
  }

  std::string text(std::string_view key, std::optional<std::string> fallback = std::nullopt) {
    auto value = spec_.take(key);
    if (!value && !fallback) fail(fmt::format("{} is missing; write it like {}", key, example_));
    return std::move(value ? *value : *fallback);
  }

  NodeId whole(std::string_view key, std::uint64_t low, std::uint64_t high,
               std::optional<std::string> fallback = std::nullopt) {
    return static_cast<NodeId>(parse_count(text(key, std::move(fallback)), where(key), low, high));
  }

  double number(std::string_view key, double low, double high) {
    const double value = parse_number(text(key), where(key));
    if (value < low || value > high) fail(fmt::format("keep {} from {:g} to {:g}", key, low, high));
    return value;
  }

  /// Ends the reading of a generator that draws nothing.
  void finish(double nodes, double edges) {
    spec_.take("seed");
    spec_.finish(0, example_);
    check_size(nodes, edges);
  }

  Random finish_random(double nodes, double edges) {
    const auto seed = spec_.take("seed");
    finish(nodes, edges);
    constexpr auto highest = std::numeric_limits<std::int64_t>::max();
    const std::uint64_t used = seed ? parse_count(*seed, where("seed"), 0, highest) : job_.seed();
    job_.drawn_once[purpose_] = {law_, used};
    return {used, purpose_};
  }

  void check_size(double nodes, double edges) const {
    if (nodes <= max_nodes && edges <= max_edges) return;
    fail(fmt::format("that is {} nodes and about {} edges; the limits are {} and {}",
                     readable(nodes), readable(edges), readable(max_nodes), readable(max_edges)));
  }

  std::string where(std::string_view key) const {
    return fmt::format("{} in {}", key, spec_.where());
  }
  [[noreturn]] void fail(std::string_view cause) const { refuse("{}: {}", spec_.where(), cause); }

  const Control& control;

 private:
  Spec spec_;
  std::string purpose_;
  std::string law_;  // the spec without its seed, and the same in whatever order it is written
  std::string_view example_;
  Job& job_;
};

RawNetwork independent_pairs(NodeId n, double chance, Random random, const Control& control) {
  return numbered_network(n, graphs::blocks({&n, 1}, {&chance, 1}, 0, random, control));
}

RawNetwork make_erdos_renyi(Recipe& recipe) {
  const NodeId n = recipe.whole("n", 1, max_nodes);
  const double degree = recipe.number("degree", 0, n - 1);
  return independent_pairs(n, n > 1 ? degree / (n - 1) : 0, recipe.finish_random(n, n * degree / 2),
                           recipe.control);
}

RawNetwork make_complete(Recipe& recipe) {
  const NodeId n = recipe.whole("n", 1, max_nodes);
  recipe.finish(n, n * (n - 1.0) / 2);
  return independent_pairs(n, 1, Random(0, "certain"), recipe.control);
}

RawNetwork make_barabasi_albert(Recipe& recipe) {
  const NodeId n = recipe.whole("n", 2, max_nodes);
  const NodeId m = recipe.whole("m", 1, n - 1);
  Random random = recipe.finish_random(n, static_cast<double>(m) * (n - m));
  return numbered_network(n, graphs::barabasi_albert(n, m, random, recipe.control));
}

RawNetwork make_watts_strogatz(Recipe& recipe) {
  const NodeId n = recipe.whole("n", 3, max_nodes);
  const NodeId degree = recipe.whole("degree", 2, n - 1);
  if (degree % 2 != 0) recipe.fail("make degree even: a node has as many neighbours on each side");
  const double rewire = recipe.number("rewire", 0, 1);
  Random random = recipe.finish_random(n, n * 0.5 * degree);
  return numbered_network(n, graphs::watts_strogatz(n, degree, rewire, random, recipe.control));
}

RawNetwork make_geometric(Recipe& recipe) {
  const NodeId n = recipe.whole("n", 2, max_nodes);
  const double degree = recipe.number("degree", 0, graphs::highest_geometric_chance * (n - 1));
  Random random = recipe.finish_random(n, n * degree / 2);
  return numbered_network(n, graphs::geometric(n, degree / (n - 1), random, recipe.control));
}

RawNetwork make_lattice(Recipe& recipe) {
  const NodeId width = recipe.whole("width", 1, max_nodes);
  const NodeId height = recipe.whole("height", 1, max_nodes);
  recipe.finish(1.0 * width * height, 2.0 * width * height);
  return numbered_network(width * height, graphs::lattice(width, height, recipe.control));
}

RawNetwork make_power_law(Recipe& recipe) {
  const NodeId n = recipe.whole("n", 2, max_nodes);
  const double exponent = recipe.number("exponent", 1, 100);
  const NodeId low = recipe.whole("min", 1, n - 1, "1");
  const NodeId high = recipe.whole("max", low, n - 1, std::to_string(n - 1));
  double total = 0, degree_sum = 0;
  for (NodeId degree = low; degree <= high; ++degree) {
    recipe.control.check();
    const double chance = std::pow(static_cast<double>(degree) / low, -exponent);
    total += chance;
    degree_sum += chance * degree;
  }
  Random random = recipe.finish_random(n, n * degree_sum / total / 2);
  const auto degrees = graphs::power_law_degrees(n, exponent, low, high, random, recipe.control);
  recipe.check_size(n, std::accumulate(degrees.begin(), degrees.end(), 0.0) / 2);
  return numbered_network(n, graphs::configuration(degrees, random, recipe.control));
}

RawNetwork make_regular(Recipe& recipe) {
  const NodeId n = recipe.whole("n", 1, max_nodes);
  const NodeId degree = recipe.whole("degree", 0, n - 1);
  if (n % 2 != 0 && degree % 2 != 0) recipe.fail("make n or degree even: an edge has two ends");
  Random random = recipe.finish_random(n, n * 0.5 * degree);
  return numbered_network(n, graphs::regular(n, degree, random, recipe.control));
}

RawNetwork make_blocks(Recipe& recipe) {
  std::vector<NodeId> sizes;
  double n = 0, pairs_across = 0;
  for (const std::string& size : split(recipe.text("sizes"), '/')) {
    sizes.push_back(static_cast<NodeId>(parse_count(size, recipe.where("sizes"), 1, max_nodes)));
    pairs_across += n * sizes.back();
    n += sizes.back();
  }
  if (sizes.empty()) recipe.fail("give the sizes like sizes=300/200");
  const double within = recipe.number("within", 0, std::ranges::min(sizes) - 1);
  const double between = recipe.number("between", 0, 2 * pairs_across / n);
  Random random = recipe.finish_random(n, n * (within + between) / 2);
  return graphs::planted_partition(sizes, within, between > 0 ? n * between / 2 / pairs_across : 0,
                                   random, recipe.control);
}

RawNetwork make_town(Recipe& recipe) {
  const NodeId n = recipe.whole("n", 1, max_nodes);
  Random random = recipe.finish_random(n, n * graphs::town_edges_per_node);
  return graphs::town(n, random, recipe.control);
}

struct Generator {
  std::string_view example;
  RawNetwork (*make)(Recipe&);
};

constexpr Generator all_generators[] = {
    {"erdos-renyi:n=500,degree=6", make_erdos_renyi},
    {"barabasi-albert:n=500,m=3", make_barabasi_albert},
    {"watts-strogatz:n=500,degree=6,rewire=0.1", make_watts_strogatz},
    {"geometric:n=500,degree=6", make_geometric},
    {"lattice:width=30,height=30", make_lattice},
    {"power-law:n=4096,exponent=2.1,min=1", make_power_law},
    {"regular:n=500,degree=3", make_regular},
    {"complete:n=2000", make_complete},
    {"blocks:sizes=300/200,within=8,between=1", make_blocks},
    {"town:n=20000", make_town},
};

const Generator* generator_named(std::string_view text) {
  const auto name = [](std::string_view spec) { return lower(spec.substr(0, spec.find(':'))); };
  for (const Generator& generator : all_generators) {
    if (name(generator.example) == name(text)) return &generator;
  }
  return nullptr;
}

}  // namespace

std::vector<std::string> generator_examples() {
  std::vector<std::string> examples;
  for (const Generator& generator : all_generators) examples.emplace_back(generator.example);
  return examples;
}

bool names_empty_network(std::string_view text) {
  return lower(text) == "empty";
}

bool names_generator(std::string_view text) {
  return generator_named(text) != nullptr;
}

RawNetwork generate_network(std::string_view text, Job& job, const std::string& layer) {
  const Generator* generator = generator_named(text);
  if (generator == nullptr) {
    refuse("{} names no generator; the generators are\n  {}", quote(text),
           join(generator_examples(), "\n  "));
  }
  job.control.begin("generating the network", 0);
  Recipe recipe(text, generator->example, layer, job);
  return generator->make(recipe);
}

}  // namespace netspread
