#include "network/ordered_rows.hpp"

#include "base/parallel.hpp"
#include "base/random.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

TEST(OrderedRows, GiveTheNetworkOfTheSameRowsInAnyOrder) {
  for (const NodeId n : {2U, 7U, 60U, 300'000U}) {  // The last is dealt out to several workers.
    Random random(1, "ordered rows", n);
    RawNetwork raw{false, numbered_labels(n)};
    for (NodeId target = 0; target < n; ++target) {
      for (NodeId left = random.below(6); left > 0; --left)
        raw.rows.push_back({(target + 1 + random.below(n - 1)) % n, target});
    }
    ASSERT_TRUE(are_in_order_of_targets(raw.rows));
    Network ordered;
    with_threads(3, [&] { ordered = build_network(raw, Control()); });
    raw.rows.push_back({0, 0});
    ASSERT_FALSE(are_in_order_of_targets(raw.rows));
    const Network plain = build_network(raw, Control());
    EXPECT_TRUE(ordered.out.offsets == plain.out.offsets && ordered.out.ends == plain.out.ends)
        << n;
    EXPECT_EQ(ordered.repeats_merged, plain.repeats_merged);
  }
}

}  // namespace
}  // namespace netspread::test
