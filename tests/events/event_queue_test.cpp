#include "simulate/engines/events/event_queue.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <set>

#include "base/random.hpp"

namespace netspread::events {
namespace {

struct Ticket {
  Key key;
  std::uint64_t number;

  bool operator<(const Ticket& other) const {
    return key != other.key ? key < other.key : number < other.number;
  }
};

/// Lets a population of events grow and shrink, beside a sorted set.
void expect_order(EventQueue<Ticket>& queue, const std::function<double(Random&)>& wait) {
  Random random(1, "queue");
  std::set<Ticket> waiting;
  std::uint64_t made = 0;
  const auto add = [&](double now) {
    const double time = now + wait(random);
    const Ticket ticket{random.bernoulli(0.5) ? contact_key(time) : departure_key(time), made++};
    waiting.insert(ticket);
    queue.push(ticket);
  };
  queue.clear();
  add(0);
  add(0);
  while (!queue.next_batch().empty()) {
    for (Ticket ticket{}; queue.take(ticket);) {
      ASSERT_EQ(ticket.number, waiting.begin()->number);
      waiting.erase(waiting.begin());
      for (int i = made < 12000 ? 2 : 0; i > 0; --i) add(time_of(ticket.key));
      if (ticket.number % 2000 == 1999) {
        const auto unwanted = [](const Ticket& each) { return each.number % 7 == 0; };
        std::erase_if(waiting, unwanted);
        queue.remove_if(unwanted);
      }
      ASSERT_EQ(queue.size(), waiting.size());
    }
  }
  EXPECT_TRUE(waiting.empty());
  add(1e9);  // for the next clear()
}

TEST(EventQueue, GivesEventsInOrderAtAnyScale) {
  EventQueue<Ticket> queue;
  expect_order(queue, [](Random& random) { return random.exponential(); });
  expect_order(queue, [](Random& random) { return std::exp(40 * random.normal()); });
  expect_order(queue,
               [](Random& random) { return random.bernoulli(0.7) ? 1e-6 * random.uniform() : 1; });
  expect_order(queue, [](Random& random) { return random.below(3); });
}

}  // namespace
}  // namespace netspread::events
