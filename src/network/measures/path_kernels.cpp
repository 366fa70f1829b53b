// No pass asks how far a neighbour is. In the lanes of a visit, the only neighbours with a value
// yet are those on the adjoining level, as a level's own values wait in `pending` until its end.
#include "network/measures/path_batch.hpp"

// The arrays of vectors need a size that is known when compiling.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "network/measures/path_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace netspread::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Tag>;
using Values = PathBatch::Values;
using Level = std::span<const PathBatch::Visit>;
constexpr std::size_t step = hn::MaxLanes(Tag()), parts = PathBatch::width / step;

HWY_INLINE Vector load(const Values& values, std::size_t part) {
  return hn::Load(Tag(), values.lanes.data() + part * step);
}
HWY_INLINE void store(Vector vector, Values& values, std::size_t part) {
  hn::Store(vector, Tag(), values.lanes.data() + part * step);
}

HWY_INLINE auto lanes_of(std::uint32_t sources, std::size_t part) {
  alignas(64) static constexpr std::uint64_t bits[] = {
      1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
  const hn::RebindToUnsigned<Tag> tag;
  return hn::RebindMask(Tag(),
                        hn::TestBit(hn::Set(tag, sources), hn::Load(tag, bits + part * step)));
}

HWY_INLINE void sum_over(std::span<const NodeId> nodes, const Values* values, Vector* sums) {
#pragma GCC unroll 16
  for (std::size_t part = 0; part < parts; ++part) sums[part] = hn::Zero(Tag());
  for (const NodeId node : nodes) {
#pragma GCC unroll 16
    for (std::size_t part = 0; part < parts; ++part)
      sums[part] = hn::Add(sums[part], load(values[node], part));
  }
}

HWY_INLINE void add_pending(Level level, const Values* pending, Values* values) {
  for (const PathBatch::Visit visit : level) {
#pragma GCC unroll 16
    for (std::size_t part = 0; part < parts; ++part)
      store(hn::Add(load(values[visit.node], part), load(*pending, part)), values[visit.node],
            part);
    ++pending;
  }
}

double count_level(Level level, const Adjacency& in, Values* paths, Values* pending) {
  Vector most = hn::Zero(Tag());
  for (std::size_t i = 0; i < level.size(); ++i) {
    const auto [node, sources] = level[i];
    Vector sums[parts];
    sum_over(in[node], paths, sums);
#pragma GCC unroll 16
    for (std::size_t part = 0; part < parts; ++part) {
      store(hn::IfThenElseZero(lanes_of(sources, part), sums[part]), pending[i], part);
      most = hn::Max(most, sums[part]);
    }
  }
  add_pending(level, pending, paths);
  return hn::GetLane(hn::MaxOfLanes(Tag(), most));
}

void settle_level(Level level, const Adjacency& out, Values* paths, Values* shares,
                  Values* pending) {
  for (std::size_t i = 0; i < level.size(); ++i) {
    const auto [node, sources] = level[i];
    Vector beyond[parts];
    sum_over(out[node], shares, beyond);
#pragma GCC unroll 16
    for (std::size_t part = 0; part < parts; ++part) {
      const auto lanes = lanes_of(sources, part);
      const Vector own = load(paths[node], part);
      const Vector share = hn::Add(hn::Div(hn::Set(Tag(), 1), own), beyond[part]);
      store(hn::IfThenElseZero(lanes, share), pending[i], part);
      store(hn::IfThenElse(lanes, hn::Mul(own, beyond[part]), own), paths[node], part);
    }
  }
  add_pending(level, pending, shares);
}

}  // namespace netspread::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace netspread {

HWY_EXPORT(count_level);
HWY_EXPORT(settle_level);

double count_level(std::span<const PathBatch::Visit> level, const Adjacency& in,
                   PathBatch::Values* paths, PathBatch::Values* pending) {
  return HWY_DYNAMIC_DISPATCH(count_level)(level, in, paths, pending);
}

void settle_level(std::span<const PathBatch::Visit> level, const Adjacency& out,
                  PathBatch::Values* paths, PathBatch::Values* shares, PathBatch::Values* pending) {
  HWY_DYNAMIC_DISPATCH(settle_level)(level, out, paths, shares, pending);
}

}  // namespace netspread
#endif
