#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/cost_accumulator.cc"
#include <hwy/foreach_target.h>

#include "simd/costs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

/// As the exact sweep: forward and back through one window after another. Each pass over a window
/// does one thing, so that what it works on stays in registers.
template <int S, bool IsSoft>
class CostSweep
{
public:
    static HWY_NOINLINE void run(const CostChain chain)
    {
        const std::ptrdiff_t windows = (chain.steps + cost_window - 1) / cost_window;
        start_segments(chain.forward);
        for (std::ptrdiff_t first = 0; first < chain.steps; first += cost_window) {
            const std::ptrdiff_t length = std::min(cost_window, chain.steps - first);
            if (first + length == chain.steps) {
                end_segments(chain.backward, chain.backward + windows * tile);
            }
            Cost* rows = chain.scratch;
            const std::int32_t* node = chain.node + first * cost_lanes;
            Cost* messages = chain.messages + first * tile;
            gather_rows<S>(chain.beliefs, node, length, rows);
            subtract(rows, messages, length, rows);
            for (std::ptrdiff_t lane = 0; lane < cost_lanes; lane += byte_lanes) {
                decode_window(chain, first, length, lane);
            }
            replace(messages, length, rows);
            add_to_beliefs(rows, node, length, chain.beliefs);
        }
    }

private:
    static constexpr std::ptrdiff_t tile = S * cost_lanes;
    using Row = hwy::UnsignedFromSize<S>;

    /// Each segment starts where the previous lane's ended; the first starts from the known 0.
    static void start_segments(Cost* forward)
    {
        for (int s = 0; s < S; ++s, forward += cost_lanes) {
            std::copy_backward(forward, forward + cost_lanes - 1, forward + cost_lanes);
            forward[0] = s == 0 ? 0 : most_cost;
        }
    }

    /// Nothing is known of what follows the last segment.
    static void end_segments(const Cost* from, Cost* to)
    {
        for (std::ptrdiff_t line = 0; line < tile; line += cost_lanes) {
            std::copy_n(from + line + 1, cost_lanes - 1, to + line);
            to[line + cost_lanes - 1] = 0;
        }
    }

    static HWY_INLINE void subtract(const Cost* a, const Cost* b, std::ptrdiff_t tiles, Cost* out)
    {
        for (std::ptrdiff_t i = 0; i < tiles * tile; i += byte_lanes) {
            hn::Store(
                hn::Sub(hn::Load(Bytes(), a + i), hn::Load(Bytes(), b + i)), Bytes(), out + i);
        }
    }

    /// Keeps the new rows as the messages, and leaves in their place what each belief gains. That
    /// is a difference of whole words: its borrows are paid back as it is added to the belief.
    static HWY_INLINE void replace(Cost* messages, std::ptrdiff_t tiles, Cost* rows)
    {
        const hn::CappedTag<Row, cost_lanes / S> words;
        for (std::ptrdiff_t i = 0; i < tiles * tile; i += S * hn::Lanes(words)) {
            const auto news = hn::Load(words, reinterpret_cast<const Row*>(rows + i));
            const auto old = hn::Load(words, reinterpret_cast<const Row*>(messages + i));
            hn::Store(hn::Sub(news, old), words, reinterpret_cast<Row*>(rows + i));
            hn::Store(news, words, reinterpret_cast<Row*>(messages + i));
        }
    }

    /// One after another, since two lanes may name the same node.
    static HWY_INLINE void add_to_beliefs(const Cost* changes,
                                          const std::int32_t* node,
                                          std::ptrdiff_t tiles,
                                          Cost* beliefs)
    {
#pragma GCC unroll 8
        for (std::ptrdiff_t i = 0; i < tiles * cost_lanes; ++i) {
            Cost* place = beliefs + std::ptrdiff_t{S} * node[i];
            Row belief = 0;
            Row change = 0;
            hwy::CopyBytes<S>(place, &belief);
            hwy::CopyBytes<S>(changes + S * i, &change);
            belief += change;
            hwy::CopyBytes<S>(&belief, place);
        }
    }

    /// From the rows that the nodes send, in the scratch, to those that they get.
    static HWY_INLINE void decode_window(const CostChain& chain,
                                         std::ptrdiff_t first,
                                         std::ptrdiff_t length,
                                         std::ptrdiff_t lane)
    {
        const B most = bytes_of(most_cost);
        const Cost* evidence = chain.evidence + first * tile + lane;
        Cost* sent = chain.scratch + cost_window * tile + lane;
        Cost* alphas = sent + cost_window * tile;
        for (std::ptrdiff_t i = 0; i < length; ++i) {
            Costs<S>::load_rows(chain.scratch + i * tile, lane)
                .normalised(most)
                .store(sent + i * tile);
        }

        auto alpha = Costs<S>::load(chain.forward + lane);
        for (std::ptrdiff_t i = 0; i < length; ++i) {
            alpha.store(alphas + i * tile);
            alpha = convolved<S, IsSoft>(alpha, Costs<S>::load(sent + i * tile));
            alpha = (alpha + Costs<S>::load(evidence + i * tile)).normalised(most);
        }
        alpha.store(chain.forward + lane);

        // Each symbol's message takes the place of its node's, which is no longer needed.
        Cost* boundary = chain.backward + first / cost_window * tile + lane;
        auto beta = Costs<S>::load(boundary + tile);
        for (std::ptrdiff_t i = length - 1; i >= 0; --i) {
            const auto symbol = (beta + Costs<S>::load(evidence + i * tile)).normalised(most);
            beta = convolved<S, IsSoft>(symbol, Costs<S>::load(sent + i * tile));
            symbol.store(sent + i * tile);
        }
        beta.store(boundary);

        for (std::ptrdiff_t i = 0; i < length; ++i) {
            const auto news = convolved<S, IsSoft>(Costs<S>::load(sent + i * tile),
                                                   Costs<S>::load(alphas + i * tile));
            (IsSoft ? news.normalised() : news)
                .capped(bytes_of(chain.most_message))
                .store_rows(chain.scratch + i * tile, lane);
        }
    }
};

void sweep_costs(const CostChain& chain, bool is_soft)
{
    if (chain.states == 4) {
        return is_soft ? CostSweep<4, true>::run(chain) : CostSweep<4, false>::run(chain);
    }
    return is_soft ? CostSweep<8, true>::run(chain) : CostSweep<8, false>::run(chain);
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(sweep_costs);

void ra_sweep_costs(const CostChain& chain, bool is_soft)
{
    HWY_DYNAMIC_DISPATCH(sweep_costs)(chain, is_soft);
}

} // namespace gr::pnc::core::simd
#endif
