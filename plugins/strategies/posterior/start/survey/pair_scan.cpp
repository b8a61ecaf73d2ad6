#include "start/survey/pair_scan.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "opinfer/core/parallel.hpp"

namespace opinfer::posterior::search {
namespace {

constexpr int kTileWidth = PackedVectors::kWidth;
// The vectors of two blocks of this many agents stay in the second-level cache.
constexpr int kScanBlock = 8 * kTileWidth;

// Each agent's best partners so far.
class Leaders {
 public:
  explicit Leaders(const ScanInput& input)
      : input_(input),
        heaps_(input.wanted.size()),
        bars_(heaps_.size() + kTileWidth, std::numeric_limits<float>::infinity()) {
    for (int agent = 0; agent < heaps_.size(); ++agent) {
      if (input.wanted[agent] > 0) bars_[agent] = std::numeric_limits<float>::lowest();
      heaps_[agent].reserve(input.wanted[agent]);
    }
  }

  int size() const { return static_cast<int>(heaps_.size()); }
  // The score that a newcomer has to beat.
  const float& bar(int agent) const { return bars_[agent]; }

  // The scores of one target with kTileWidth sources. Few tiles get this far.
  [[gnu::noinline]] void offer(int target, int first_source, const float* scores) {
    const int end = std::min(first_source + kTileWidth, input_.directed ? size() : target);
    for (int source = first_source; source < end && target < size(); ++source) {
      const float score = scores[source - first_source];
      const bool for_target = score > bars_[target];
      const bool for_source = !input_.directed && score > bars_[source];
      if (!(for_target || for_source) || source == target || !input_.is_open(source, target))
        continue;
      if (for_target) admit(target, source, score);
      if (for_source) admit(source, target, score);
    }
  }

  std::vector<std::vector<int>> partners() const {
    std::vector<std::vector<int>> lists(size());
    for (int agent = 0; agent < size(); ++agent) {
      lists[agent].reserve(heaps_[agent].size());
      for (const Leader& leader : heaps_[agent]) lists[agent].push_back(leader.partner);
    }
    return lists;
  }

 private:
  struct Leader {
    float score;
    int partner;
  };

  void admit(int agent, int partner, float score) {
    std::vector<Leader>& heap = heaps_[agent];
    if (heap.size() == input_.wanted[agent]) {
      std::ranges::pop_heap(heap, std::greater{}, &Leader::score);
      heap.pop_back();
    }
    heap.push_back({score, partner});
    std::ranges::push_heap(heap, std::greater{}, &Leader::score);
    if (heap.size() == input_.wanted[agent]) bars_[agent] = heap.front().score;
  }

  const ScanInput& input_;
  std::vector<std::vector<Leader>> heaps_;
  std::vector<float> bars_;
};

// The compiler's vector types, from which it makes code for whichever instructions the caller may
// use. They are passed by reference only, since their calling convention depends on that too.
using FourFloats = float __attribute__((vector_size(16)));
using EightFloats = float __attribute__((vector_size(32)));

// A tile is kRows targets by kTileWidth sources: eight vectors, which keep two multipliers busy.
template <typename Floats>
struct Tile {
  static constexpr int kLanes = sizeof(Floats) / sizeof(float);
  static constexpr int kParts = kTileWidth / kLanes;
  static constexpr int kRows = 8 / kParts;

  [[gnu::always_inline]] static void load(const float* from, Floats& to) {
    std::memcpy(&to, from, sizeof to);
  }

  // values[r][c] = left[first_row + r] · right[first_column + c]
  [[gnu::always_inline]] void multiply(const PackedVectors& left, int first_row,
                                       const PackedVectors& right, int first_column) {
    Floats sums[kRows][kParts] = {};
    const float* rows = left.start(first_row);
    const float* columns = right.start(first_column);
    for (int k = left.length(); k > 0; --k, rows += kTileWidth, columns += kTileWidth) {
#pragma GCC unroll 4
      for (int part = 0; part < kParts; ++part) {
        Floats column;
        load(columns + part * kLanes, column);
#pragma GCC unroll 4
        for (int row = 0; row < kRows; ++row) sums[row][part] += rows[row] * column;
      }
    }
#pragma GCC unroll 8
    for (int k = 0; k < kRows * kParts; ++k)
      values[k / kParts][k % kParts] = sums[k / kParts][k % kParts];
  }

  Floats values[kRows][kParts];
};

template <typename Floats>
[[gnu::always_inline]] inline void scan_tile(const ScanInput& input, int first_target,
                                             int first_source, Leaders& leaders) {
  using Products = Tile<Floats>;
  const auto term = [&](int agent, ScanInput::Term which) {
    return input.terms.start(agent) + which * kTileWidth;
  };
  Products forward;
  Products backward;
  forward.multiply(input.targets, first_target, input.sources, first_source);
  if (!input.directed) backward.multiply(input.sources, first_target, input.targets, first_source);
  for (int row = 0; row < Products::kRows; ++row) {
    const int target = first_target + row;
    Floats scores[Products::kParts];
    decltype(Floats{} > 0) passes{};
#pragma GCC unroll 4
    for (int part = 0; part < Products::kParts; ++part) {
      const Floats& s = forward.values[row][part];
      Floats even =
          *term(target, ScanInput::kCurvature) * s * s + *term(target, ScanInput::kOffset);
      Floats odd = *term(target, ScanInput::kSlope) * s;
      Floats bar = Floats{} + leaders.bar(target);
      if (!input.directed) {
        const int source = first_source + part * Products::kLanes;
        const Floats& back = backward.values[row][part];
        Floats curvature, slope, offset, their_bar;
        Products::load(term(source, ScanInput::kCurvature), curvature);
        Products::load(term(source, ScanInput::kSlope), slope);
        Products::load(term(source, ScanInput::kOffset), offset);
        Products::load(&leaders.bar(source), their_bar);
        even += curvature * back * back + offset;
        odd += slope * back;
        bar = their_bar < bar ? their_bar : bar;
      }
      const Floats negative = input.negative_odds - odd;
      scores[part] = even + (odd > negative ? odd : negative);
      passes |= scores[part] > bar;
    }
    std::array<std::uint64_t, sizeof passes / 8> words;
    std::memcpy(words.data(), &passes, sizeof passes);
    std::uint64_t any = 0;
#pragma GCC unroll 4
    for (const std::uint64_t word : words) any |= word;
    if (any == 0) continue;
    std::array<float, kTileWidth> plain;
    std::memcpy(plain.data(), scores, sizeof scores);
    leaders.offer(target, first_source, plain.data());
  }
}

template <typename Floats>
[[gnu::always_inline]] inline void scan_block(const ScanInput& input, int targets, int sources,
                                              Leaders& leaders) {
  const auto end_of = [&](int block) { return std::min((block + 1) * kScanBlock, leaders.size()); };
  for (int source = sources * kScanBlock; source < end_of(sources); source += kTileWidth) {
    const int first = std::max(targets * kScanBlock, input.directed ? 0 : source);
    for (int target = first; target < end_of(targets); target += Tile<Floats>::kRows)
      scan_tile<Floats>(input, target, source, leaders);
  }
}

#ifdef __x86_64__
[[gnu::target("avx2,fma"), gnu::optimize("fp-contract=fast")]]
#endif
void scan_block_avx2(const ScanInput& input, int targets, int sources, Leaders& leaders) {
  scan_block<EightFloats>(input, targets, sources, leaders);
}

}  // namespace

Instructions best_instructions() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return Instructions::kAvx2;
#endif
  return Instructions::kBaseline;
}

// The blocks meet as in a round-robin tournament. No two meetings of a round share an agent, so
// threads need no lock, and each agent sees its partners in the same order under any number.
std::vector<std::vector<int>> scan_pairs(const ScanInput& input, Instructions instructions) {
  Leaders leaders(input);
  const int blocks = (leaders.size() + kScanBlock - 1) / kScanBlock;
  for (int round = 0; round < blocks && !input.should_stop(); ++round) {
    parallel_for(blocks, [&](int targets) {
      const int sources = (blocks + round - targets) % blocks;
      if (!input.directed && sources > targets) return;
      if (instructions == Instructions::kAvx2) {
        scan_block_avx2(input, targets, sources, leaders);
      } else {
        scan_block<FourFloats>(input, targets, sources, leaders);
      }
    });
  }
  return leaders.partners();
}

}  // namespace opinfer::posterior::search
