// A priority queue for events that never lie in the past, at a constant cost for each.
//
// It is a radix heap [Ahuja1990] with 6-bit digits on the
// bits of the time, so it has no scale to tune. Events come out in sorted batches of up to a few
// hundred, which lets the caller fetch their memory ahead. The few that are pushed into the span of
// the open batch wait in a binary heap. Buckets share one pool of chunks, so that memory follows
// the number of waiting events.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace netspread::events {

/// Orders as time does. At one instant, contacts come before nodes leave by themselves.
using Key = std::uint64_t;

inline Key contact_key(double time) {
  return std::bit_cast<Key>(time) << 1;
}
inline Key departure_key(double time) {
  return contact_key(time) | 1;
}
inline bool is_departure(Key key) {
  return (key & 1) != 0;
}
inline double time_of(Key key) {
  return std::bit_cast<double>(key >> 1);
}

/// An Event has a `key`, and an operator< that may also order equal keys.
template <typename Event>
class EventQueue {
 public:
  EventQueue() = default;
  EventQueue(const EventQueue&) = delete;

  /// Events of one instant will come out in the same order too.
  EventQueue& operator=(const EventQueue& other) {
    if (this == &other) return *this;
    clear();
    base_ = other.base_;
    other.for_each_bucket([&](unsigned index) {
      other.for_each_in(index, [&](const Event& event) { place(event); });
    });
    in_buckets_ = other.in_buckets_;
    batch_ = other.batch_;
    batch_size_ = other.batch_size_;
    next_ = other.next_;
    batch_end_ = other.batch_end_;
    late_ = other.late_;
    return *this;
  }

  std::size_t size() const { return in_buckets_ + (batch_size_ - next_) + late_.size(); }

  void clear() {
    if (size() > 0) remove_if([](const Event&) { return true; });
    close_batch();
    base_ = 0;
  }

  /// Whether an event with this key would have to come out before the next batch.
  bool within_batch(Key key) const { return key < batch_end_; }

  /// The event's time must not be before that of the last one taken.
  [[gnu::always_inline]] void push(const Event& event) {
    if (within_batch(event.key)) return push_late(event);
    ++in_buckets_;
    place(event);
  }

  /// Once take() has failed, opens the next batch and returns it. Empty if no event is left.
  std::span<const Event> next_batch() {
    return next_batch([](const Event&) { return true; });
  }

  /// Likewise, but drops the events that no longer matter before it sorts them.
  template <typename Matters>
  std::span<const Event> next_batch(Matters matters) {
    close_batch();
    gather(matters);
    if (batch_size_ == 0) return {};
    sort_gathered();
    batch_end_ = batch_[batch_size_ - 1].key + 1;
    return {batch_.data(), batch_size_};
  }

  /// Lets events be pushed that lie before a batch which was opened.
  void rewind() {
    close_batch();
    base_ = 0;
    remove_if([](const Event&) { return false; });
  }

  /// What take() would give; null if the batch is over.
  const Event* peek() const {
    const Event* next = next_ < batch_size_ ? &batch_[next_] : nullptr;
    return late_.empty() || (next != nullptr && !(late_.front() < *next)) ? next : &late_.front();
  }

  /// Takes the earliest event, unless the batch is over.
  bool take(Event& event) {
    const bool more = next_ < batch_size_;
    if (late_.empty() || (more && !(late_.front() < batch_[next_]))) {
      if (more) event = batch_[next_++];
      return more;
    }
    std::pop_heap(late_.begin(), late_.end(), Later());
    event = late_.back();
    late_.pop_back();
    return true;
  }

  /// Also ends the batch.
  template <typename Unwanted>
  void remove_if(Unwanted unwanted) {
    close_batch();
    for_each_bucket([&](unsigned index) {
      drain(index, [&](const Event& event) {
        if (unwanted(event)) {
          --in_buckets_;
        } else {
          place(event);
        }
      });
    });
  }

  /// In no order.
  template <typename Visit>
  void for_each(Visit visit) const {
    for_each_bucket([&](unsigned index) { for_each_in(index, visit); });
    for (std::size_t i = next_; i < batch_size_; ++i) visit(batch_[i]);
    for (const Event& event : late_) visit(event);
  }

 private:
  static constexpr unsigned digit_bits = 6;
  static constexpr unsigned digits = 1U << digit_bits;
  static constexpr unsigned levels = 11;
  static constexpr std::uint32_t chunk_size = 64;
  static constexpr std::size_t largest_batch = 256;

  struct Chunk {
    std::array<Event, chunk_size> events;
    Chunk* next;
  };
  struct Bucket {
    Chunk* newest = nullptr;  // the only one that may not be full
    std::size_t size = 0;
  };
  struct Later {
    bool operator()(const Event& a, const Event& b) const { return b < a; }
  };

  /// An event's level is that of the highest digit in which it differs from the base.
  [[gnu::always_inline]] void place(const Event& event) {
    const Key key = event.key;
    const unsigned level = (63U - std::countl_zero((key ^ base_) | 1)) / digit_bits;
    const auto digit = static_cast<unsigned>(key >> (level * digit_bits)) % digits;
    Bucket& bucket = buckets_[level * digits + digit];
    const std::size_t slot = bucket.size++ % chunk_size;
    if (slot == 0) add_chunk(bucket, level, digit);
    bucket.newest->events[slot] = event;
    __builtin_prefetch(&bucket.newest->events[(slot + 4) % chunk_size]);
  }

  /// Of those that are in use when their level comes.
  template <typename Visit>
  void for_each_bucket(Visit visit) const {
    for (unsigned level = 0; level < levels; ++level) {
      for (std::uint64_t used = used_digits_[level]; used != 0; used &= used - 1)
        visit(level * digits + std::countr_zero(used));
    }
  }

  /// The oldest first.
  template <typename Visit>
  void for_each_in(unsigned index, Visit visit) const {
    const Bucket& bucket = buckets_[index];
    std::vector<const Chunk*> newer;
    const Chunk* chunk = bucket.newest;
    for (; chunk->next != nullptr; chunk = chunk->next) newer.push_back(chunk);
    for (std::size_t i = 0; i < bucket.size; ++i) {
      if (i > 0 && i % chunk_size == 0) chunk = newer[newer.size() - i / chunk_size];
      visit(chunk->events[i % chunk_size]);
    }
  }

  [[gnu::noinline]] void add_chunk(Bucket& bucket, unsigned level, unsigned digit) {
    if (spare_ == nullptr) {
      const std::size_t count = std::size_t{4} << std::min<std::size_t>(slabs_.size(), 4);
      Chunk* slab = slabs_.emplace_back(std::make_unique_for_overwrite<Chunk[]>(count)).get();
      for (Chunk& each : std::span(slab, count)) each.next = std::exchange(spare_, &each);
    }
    Chunk* chunk = spare_;
    spare_ = chunk->next;
    chunk->next = bucket.newest;
    bucket.newest = chunk;
    used_digits_[level] |= std::uint64_t{1} << digit;
    used_levels_ |= 1U << level;
  }

  /// Empties a bucket. `visit` may place events.
  template <typename Visit>
  void drain(unsigned index, Visit visit) {
    const Bucket bucket = std::exchange(buckets_[index], {});
    const unsigned level = index / digits;
    used_digits_[level] &= ~(std::uint64_t{1} << (index % digits));
    if (used_digits_[level] == 0) used_levels_ &= ~(1U << level);
    std::size_t count = (bucket.size - 1) % chunk_size + 1;
    for (Chunk* chunk = bucket.newest; chunk != nullptr; count = chunk_size) {
      Chunk* const older = chunk->next;
      if (older != nullptr) {
        for (std::size_t i = 0; i < chunk_size; i += 64 / sizeof(Event)) {
          __builtin_prefetch(&older->events[i]);
        }
        __builtin_prefetch(static_cast<const void*>(&older->next));
      }
      for (std::size_t i = 0; i < count; ++i) visit(chunk->events[i]);
      chunk->next = std::exchange(spare_, chunk);
      chunk = older;
    }
  }

  /// Takes the earliest buckets, splitting the first while it is too large. A batch is kept to a
  /// small share of the queue, so that few events are pushed into its span.
  template <typename Matters>
  void gather(Matters matters) {
    const std::size_t wanted = std::clamp<std::size_t>(in_buckets_ / 16, 8, largest_batch);
    while (used_levels_ != 0) {
      const unsigned level = std::countr_zero(used_levels_);
      const unsigned index = level * digits + std::countr_zero(used_digits_[level]);
      const Bucket& bucket = buckets_[index];
      if (batch_size_ + bucket.size > wanted && batch_size_ > 0) break;
      if (bucket.size > wanted && level > 0) {
        const unsigned shift = level * digit_bits;
        base_ = bucket.newest->events[0].key >> shift << shift;
        drain(index, [&](const Event& event) { place(event); });
        continue;
      }
      if (gathered_.size() < batch_size_ + bucket.size) gathered_.resize(batch_size_ + bucket.size);
      Event* out = &gathered_[batch_size_];
      in_buckets_ -= bucket.size;
      drain(index, [&](const Event& event) {
        *out = event;
        out += matters(event) ? 1 : 0;
      });
      batch_size_ = out - gathered_.data();
    }
  }

  /// A counting sort on the leading bits leaves little for an insertion sort to do.
  void sort_gathered() {
    const std::span<Event> events(gathered_.data(), batch_size_);
    if (batch_.size() < events.size()) batch_.resize(events.size());
    if (events.size() > largest_batch) std::sort(events.begin(), events.end());  // all at one time
    if (events.size() > largest_batch || events.size() <= 8) {
      std::ranges::copy(events, batch_.begin());
    } else {
      deal_out(events);
    }
    Event* const sorted = batch_.data();
    for (std::size_t i = 1; i < events.size(); ++i) {
      if (!(sorted[i] < sorted[i - 1])) continue;
      const Event event = sorted[i];
      std::size_t at = i;
      for (; at > 0 && event < sorted[at - 1]; --at) sorted[at] = sorted[at - 1];
      sorted[at] = event;
    }
  }

  void deal_out(std::span<const Event> events) {
    Key low = ~Key{0}, high = 0;
    for (const Event& event : events) {
      low = std::min(low, event.key);
      high = std::max(high, event.key);
    }
    const int shift =
        std::max(0, std::countl_zero(events.size() - 1) - 2 - std::countl_zero(high - low));
    const std::size_t bins = ((high - low) >> shift) + 1;
    std::array<std::uint16_t, 4 * largest_batch> starts;
    std::fill_n(starts.begin(), bins, 0);
    for (const Event& event : events) ++starts[(event.key - low) >> shift];
    std::uint16_t before = 0;
    for (std::size_t bin = 0; bin < bins; ++bin) before += std::exchange(starts[bin], before);
    for (const Event& event : events) batch_[starts[(event.key - low) >> shift]++] = event;
  }

  [[gnu::noinline]] void push_late(Event event) {
    late_.push_back(event);
    std::push_heap(late_.begin(), late_.end(), Later());
    // An outbreak that takes off within the batch is better served by the buckets.
    if (late_.size() > std::max<std::size_t>(batch_size_, 16)) close_batch();
  }

  void close_batch() {
    in_buckets_ = size();
    for (; next_ < batch_size_; ++next_) place(batch_[next_]);
    for (const Event& event : late_) place(event);
    late_.clear();
    batch_size_ = next_ = batch_end_ = 0;
  }

  std::array<Bucket, levels * digits> buckets_;
  std::array<std::uint64_t, levels> used_digits_{};
  unsigned used_levels_ = 0;
  std::size_t in_buckets_ = 0;
  Key base_ = 0;  // no waiting event is earlier
  std::vector<std::unique_ptr<Chunk[]>> slabs_;
  Chunk* spare_ = nullptr;

  std::vector<Event> gathered_;
  std::vector<Event> batch_;
  std::size_t batch_size_ = 0;
  std::size_t next_ = 0;
  Key batch_end_ = 0;
  std::vector<Event> late_;
};

}  // namespace netspread::events
