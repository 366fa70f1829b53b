// The numbers are round ones for a western country, and are fitted to no census. The manual lists
// them.
#include "network/town.hpp"

#include <algorithm>
#include <array>

#include "network/random_graphs.hpp"

namespace netspread::graphs {
namespace {

class Town {
 public:
  Town(NodeId n, Random& random, const Control& control)
      : n_(n), random_(random), control_(control), class_of_(n), workplace_of_(n) {
    raw_.labels = numbered_labels(n);
    raw_.layer_names = {"community", "home", "school", "work"};
  }

  RawNetwork make() && {
    const double chance = std::min(1.0, community_degree / std::max<NodeId>(n_ - 1, 1));
    raw_.rows = blocks({&n_, 1}, {&chance, 1}, 0, random_, control_);
    end_layer(0);
    add_households();
    end_layer(1);
    add_classes();
    end_layer(2);
    add_workplaces();
    end_layer(3);
    TextList& ages = raw_.node_columns.emplace_back(NodeColumn{"age"}).values;
    for (const int age : ages_) ages.push_back(std::to_string(age));
    add_column("household", household_of_);
    add_column("class", class_of_);
    add_column("workplace", workplace_of_);
    return std::move(raw_);
  }

 private:
  static constexpr std::array<double, 6> household_shares{0.28, 0.35, 0.15, 0.14, 0.055, 0.025};
  static constexpr int first_school_age = 5, first_work_age = 18, retiring_age = 65;
  static constexpr std::size_t class_size = 25, largest_workplace = 500, most_colleagues = 10;
  static constexpr double employed_share = 0.75, community_degree = 4;

  int between(int low, int high) {
    return low + static_cast<int>(random_.below(static_cast<std::uint32_t>(high - low + 1)));
  }

  int household_size() {
    double left = random_.uniform();
    std::size_t size = 1;
    while (size < household_shares.size() && (left -= household_shares[size - 1]) >= 0) ++size;
    return static_cast<int>(size);
  }

  /// The adults come first, so that a household that is cut short still has one.
  void add_ages(int size) {
    const bool lone_adult = size == 1 || random_.bernoulli(size == 2 ? 0.1 : 0.2);
    const int children = size - (lone_adult ? 1 : 2);
    int child = children > 0 ? between(3 * (children - 1), 24) : 0;
    const int adult = children > 0 ? child + between(22, 34) : between(22, 86);
    ages_.push_back(adult);
    if (!lone_adult) ages_.push_back(adult + between(-3, 4));
    for (int born = 0; born < children; ++born, child -= between(1, 3)) ages_.push_back(child);
  }

  void add_households() {
    std::vector<NodeId> members;
    for (NodeId household = 1; ages_.size() < n_; ++household) {
      control_.check();
      add_ages(household_size());
      ages_.resize(std::min<std::size_t>(ages_.size(), n_));
      members.clear();
      while (household_of_.size() < ages_.size()) {
        members.push_back(static_cast<NodeId>(household_of_.size()));
        household_of_.push_back(household);
      }
      join_all(members);
    }
  }

  void add_classes() {
    std::vector<std::vector<NodeId>> of_age(first_work_age);
    for (NodeId node = 0; node < n_; ++node) {
      if (ages_[node] >= first_school_age && ages_[node] < first_work_age)
        of_age[ages_[node]].push_back(node);
    }
    NodeId number = 0;
    for (std::vector<NodeId>& pupils : of_age) {
      if (pupils.empty()) continue;
      random_.shuffle(pupils);
      const std::size_t all = pupils.size();
      const std::size_t classes = std::max<std::size_t>((all + class_size / 2) / class_size, 1);
      for (std::size_t i = 0; i < classes; ++i) {
        control_.check();
        const std::size_t first = all * i / classes, last = all * (i + 1) / classes;
        const auto members = std::span(pupils).subspan(first, last - first);
        ++number;
        for (const NodeId node : members) class_of_[node] = number;
        join_all(members);
      }
    }
  }

  void add_workplaces() {
    std::vector<NodeId> workers;
    for (NodeId node = 0; node < n_; ++node) {
      const bool of_age = ages_[node] >= first_work_age && ages_[node] < retiring_age;
      if (of_age && random_.bernoulli(employed_share)) workers.push_back(node);
    }
    random_.shuffle(workers);
    std::span<const NodeId> left = workers;
    for (NodeId number = 1; !left.empty(); ++number) {
      control_.check();
      // A size of s or more has the chance 2 / s: Zipf's law.
      const auto drawn = static_cast<std::size_t>(2 / (1 - random_.uniform()));
      const auto members = left.first(std::min({drawn, largest_workplace, left.size()}));
      left = left.subspan(members.size());
      for (const NodeId node : members) workplace_of_[node] = number;
      members.size() <= most_colleagues + 1 ? join_all(members) : join_some(members);
    }
  }

  void join_all(std::span<const NodeId> members) {
    for (std::size_t second = 1; second < members.size(); ++second) {
      for (const NodeId first : members.first(second))
        raw_.rows.push_back({first, members[second]});
    }
  }

  /// Random rings: each connects the group, and gives everyone two contacts.
  void join_some(std::span<const NodeId> members) {
    std::vector<NodeId> ring(members.begin(), members.end());
    std::vector<std::pair<NodeId, NodeId>> pairs;
    for (std::size_t round = 0; round < most_colleagues / 2; ++round) {
      random_.shuffle(ring);
      for (std::size_t i = 0; i < ring.size(); ++i)
        pairs.emplace_back(std::minmax(ring[i], ring[(i + 1) % ring.size()]));
    }
    std::ranges::sort(pairs);
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    for (const auto& [first, second] : pairs) raw_.rows.push_back({first, second});
  }

  void end_layer(std::uint8_t layer) { raw_.layer_of_row.resize(raw_.rows.size(), layer); }

  void add_column(const char* name, const std::vector<NodeId>& groups) {
    TextList& values = raw_.node_columns.emplace_back(NodeColumn{name}).values;
    for (const NodeId group : groups) values.push_back(group == 0 ? "" : std::to_string(group));
  }

  NodeId n_;
  Random& random_;
  const Control& control_;
  RawNetwork raw_;
  std::vector<int> ages_;
  std::vector<NodeId> household_of_, class_of_, workplace_of_;  // from 1; 0 is none
};

}  // namespace

RawNetwork town(NodeId n, Random& random, const Control& control) {
  return Town(n, random, control).make();
}

}  // namespace netspread::graphs
