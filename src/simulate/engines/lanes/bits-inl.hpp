// The kernels' building blocks, compiled once for each vector target: a word in registers, biased
// random words, counting across words, and listing moves.
#if defined(NETSPREAD_BITS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NETSPREAD_BITS_INL
#undef NETSPREAD_BITS_INL
#else
#define NETSPREAD_BITS_INL
#endif

#include <hwy/highway.h>

#include "simulate/engines/lanes/generator.hpp"

HWY_BEFORE_NAMESPACE();
namespace netspread::lanes::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<std::uint64_t, 4>;
using Vector = hn::Vec<Tag>;
constexpr std::size_t vector_size = hn::MaxLanes(Tag());
constexpr std::size_t vector_count = 4 / vector_size;

// A macro, since lambdas do not inherit the target's instruction set.
#undef EACH_VECTOR
#define EACH_VECTOR _Pragma("GCC unroll 4") for (std::size_t v = 0; v < vector_count; ++v)

/// A Word in as many registers as the target needs.
struct Bits {
#if HWY_ARCH_ARM
  HWY_INLINE Bits() {}  // There a vector has a constructor, which an implicit one could not inline.
#endif
  Vector vectors[vector_count];
};

HWY_INLINE Bits repeat(std::uint64_t part) {
  Bits bits;
  EACH_VECTOR bits.vectors[v] = hn::Set(Tag(), part);
  return bits;
}

HWY_INLINE Bits load(const Word& word) {
  Bits bits;
  EACH_VECTOR bits.vectors[v] = hn::Load(Tag(), &word.parts[v * vector_size]);
  return bits;
}

HWY_INLINE void store(const Bits& bits, Word& word) {
  EACH_VECTOR hn::Store(bits.vectors[v], Tag(), &word.parts[v * vector_size]);
}

HWY_INLINE Bits operator&(Bits a, const Bits& b) {
  EACH_VECTOR a.vectors[v] = hn::And(a.vectors[v], b.vectors[v]);
  return a;
}

HWY_INLINE Bits operator|(Bits a, const Bits& b) {
  EACH_VECTOR a.vectors[v] = hn::Or(a.vectors[v], b.vectors[v]);
  return a;
}

HWY_INLINE Bits operator^(Bits a, const Bits& b) {
  EACH_VECTOR a.vectors[v] = hn::Xor(a.vectors[v], b.vectors[v]);
  return a;
}

HWY_INLINE Bits without(Bits a, const Bits& b) {
  EACH_VECTOR a.vectors[v] = hn::AndNot(b.vectors[v], a.vectors[v]);
  return a;
}

HWY_INLINE bool any(const Bits& bits) {
  Vector all = bits.vectors[0];
  EACH_VECTOR all = hn::Or(all, bits.vectors[v]);
  return !hn::AllTrue(Tag(), hn::Eq(all, hn::Zero(Tag())));
}

/// Bit by bit, unlike Highway's IfVecThenElse().
template <typename Parts>
HWY_INLINE Parts blend(Parts mask, Parts if_set, Parts if_clear) {
  return hn::Xor(if_clear, hn::And(mask, hn::Xor(if_set, if_clear)));
}

/// A step of xoshiro256++ in each part of the vectors.
template <typename Parts>
HWY_INLINE Parts next_fair(Parts& a, Parts& b, Parts& c, Parts& d) {
  const Parts result = hn::Add(hn::RotateRight<64 - 23>(hn::Add(a, d)), a);
  const Parts new_b = hn::Xor3(a, b, c);
  c = hn::Xor3(a, c, hn::ShiftLeft<17>(b));
  d = hn::Xor(d, b);
  a = hn::Xor(a, d);
  b = new_b;
  d = hn::RotateRight<64 - 45>(d);
  return result;
}

/// Fair words. It holds a block's generators in registers until put_back().
class FairWords {
 public:
  HWY_INLINE explicit FairWords(VectorGenerator& generator)
      : generator_(generator),
        a_(load(generator.state[0])),
        b_(load(generator.state[1])),
        c_(load(generator.state[2])),
        d_(load(generator.state[3])) {}

  HWY_INLINE void put_back() {
    store(a_, generator_.state[0]);
    store(b_, generator_.state[1]);
    store(c_, generator_.state[2]);
    store(d_, generator_.state[3]);
  }

  HWY_INLINE Bits next() {
    Bits result;
    EACH_VECTOR result.vectors[v] =
        next_fair(a_.vectors[v], b_.vectors[v], c_.vectors[v], d_.vectors[v]);
    return result;
  }

 private:
  VectorGenerator& generator_;
  Bits a_, b_, c_, d_;
};

/// Keeps some of `lanes` by the next of a supply of words, which is spent only if it was needed.
HWY_INLINE Bits keep(const Bits& lanes, BiasedWords& words, VectorGenerator& generator) {
  if (words.next == words.end()) [[unlikely]]
    words.refill(generator);
  const Word* next = words.next;
  words.next = next + (any(lanes) ? 1 : 0);
  return lanes & load(*next);
}

/// For chances that change from draw to draw.
class BernoulliSampler {
 public:
  HWY_INLINE explicit BernoulliSampler(VectorGenerator& generator)
      : generator_(generator), fair_(generator), possible_(load(generator.possible)) {}

  HWY_INLINE void put_back() {
    fair_.put_back();
    store(possible_, generator_.possible);
  }

  /// Keeps each of `lanes` independently with the chance. A lane tosses a coin at each binary digit
  /// of the chance, and takes the digit at its first tails: digit k with chance 2^-k. That is
  /// exact, and about ten tosses decide every lane.
  HWY_INLINE Bits keep(Bits lanes, FixedProbability digits) {
    Bits kept = repeat(0);
    if (digits == 0 || !any(lanes)) return kept;
    possible_ = possible_ | lanes;
    if (digits == certain) return lanes;
    toss<2>(lanes, kept, digits);
    if (digits == 0) return kept;  // halves and quarters
    toss<6>(lanes, kept, digits);  // without a test, which would often be mispredicted
    while (any(lanes) && digits != 0) toss<4>(lanes, kept, digits);
    return kept;
  }

 private:
  template <int times>
  HWY_INLINE void toss(Bits& undecided, Bits& kept, FixedProbability& digits) {
#pragma GCC unroll 8
    for (int i = 0; i < times; ++i) {
      const Bits digit = repeat(0 - (digits >> 63));
      const Bits heads = undecided & fair_.next();
      kept = kept | ((undecided ^ heads) & digit);
      undecided = heads;
      digits <<= 1;
    }
  }

  VectorGenerator& generator_;
  FairWords fair_;
  Bits possible_;
};

/// A count for each lane: plane k holds the counts' k-th binary digits.
using Planes = Bits[32];

/// Adds two words to a plane, and returns the carry.
HWY_INLINE Bits carry_save(Bits& plane, const Bits& a, const Bits& b) {
  const Bits odd = a ^ b;
  const Bits carry = (a & b) | (odd & plane);
  plane = plane ^ odd;
  return carry;
}

HWY_INLINE void ripple(Bits* planes, int plane_count, Bits carry) {
#pragma GCC unroll 3
  for (int k = 0; k < plane_count; ++k) {
    const Bits next = planes[k] & carry;
    planes[k] = planes[k] ^ carry;
    carry = next;
  }
}

/// Counts words[0] to words[count - 1] by Harley and Seal's adders [Mula2018], eight at a time.
/// Returns the number of planes. If that is `Known` already, all of them stay in registers.
template <int Known = 0, typename Words>
HWY_INLINE int add_up(const Words& words, std::uint32_t count, Planes& planes) {
  const int plane_count = Known > 0 ? Known : 32 - std::countl_zero(count);
  Bits ones = (count & 1) != 0 ? load(words[0]) : repeat(0);
  Bits twos = repeat(0);
  Bits fours = repeat(0);
  std::uint32_t i = count & 1;
  for (; plane_count > 1 && i < count % 8; i += 2) {
    const Bits carry = carry_save(ones, load(words[i]), load(words[i + 1]));
    fours = fours | (twos & carry);
    twos = twos ^ carry;
  }
  planes[3] = planes[4] = planes[5] = repeat(0);  // The loop becomes a slow call to fill memory.
  for (int k = 6; k < plane_count; ++k) planes[k] = repeat(0);
  for (; plane_count > 3 && i < count; i += 8) {
    const Bits two_a = carry_save(ones, load(words[i]), load(words[i + 1]));
    const Bits two_b = carry_save(ones, load(words[i + 2]), load(words[i + 3]));
    const Bits four_a = carry_save(twos, two_a, two_b);
    const Bits two_c = carry_save(ones, load(words[i + 4]), load(words[i + 5]));
    const Bits two_d = carry_save(ones, load(words[i + 6]), load(words[i + 7]));
    const Bits four_b = carry_save(twos, two_c, two_d);
    ripple(planes + 3, plane_count - 3, carry_save(fours, four_a, four_b));
  }
  planes[0] = ones;
  planes[1] = twos;
  planes[2] = fours;
  return plane_count;
}

/// The words of a node's neighbours, as an array.
struct Neighbours {
  const Word* words;
  const NodeId* nodes;

  HWY_INLINE const Word& operator[](std::uint32_t i) const { return words[nodes[i]]; }
};

/// Appends to a list of moves through local copies of its members, which stay in registers.
class MoveWriter {
 public:
  HWY_INLINE explicit MoveWriter(Moves& moves)
      : nodes_(moves.nodes.get()), words_(moves.words.get()), count_(moves.count) {}

  HWY_INLINE void add(NodeId node, const Bits& lanes) {
    nodes_[count_] = node;
    store(lanes, words_[count_]);
    count_ += any(lanes) ? 1 : 0;
  }
  HWY_INLINE std::size_t count() const { return count_; }

 private:
  NodeId* nodes_;
  Word* words_;
  std::size_t count_;
};

}  // namespace netspread::lanes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
