#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/cost_layers.cc"
#include <hwy/foreach_target.h>

#include "simd/costs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

/// `Lanes` checks at a time. Each edge gets the convolution of the edges before it and after it.
template <int S, bool IsSoft, std::ptrdiff_t Lanes>
class Checks
{
    using Tile = Costs<S, Lanes>;
    using Four = Costs<4, Lanes>;
    using Bytes = typename Tile::Bytes;
    using B = typename Tile::B;

public:
    static HWY_NOINLINE void run(const CostLayer layer)
    {
        for (std::ptrdiff_t check = 0; check < layer.size; check += hn::MaxLanes(Bytes())) {
            const std::ptrdiff_t lane = check % Lanes;
            Cost* messages = layer.messages + check / Lanes * layer.degree * tile + lane;
            update(layer, check, messages, layer.scratch + lane);
        }
        for (std::ptrdiff_t i = 0; i < layer.degree; ++i) {
            for (int state = 0; state < S; ++state) {
                wrap_line<Lanes>(layer.edges[i].to + state * layer.stride, layer.size);
            }
        }
    }

private:
    static constexpr std::ptrdiff_t tile = S * Lanes;

    /// A belief saturates. With messages of at most this, it forgets nothing that matters.
    static constexpr int most_message = 72;

    static HWY_INLINE B bytes_of(int value) { return hn::Set(Bytes(), static_cast<Cost>(value)); }

    /// What `Count` groups of four states of `a`, from `first` on, add to this group of the result.
    template <int Count>
    static HWY_INLINE Four of_groups(const Cost* a, const Cost* b, int group, int first)
    {
        constexpr std::ptrdiff_t four = 4 * Lanes;
        if constexpr (Count == 1) {
            return convolved<4, IsSoft>(Four::load(a + first * four),
                                        Four::load(b + (group ^ first) * four));
        } else {
            auto low = of_groups<Count / 2>(a, b, group, first);
            const auto high = of_groups<Count / 2>(a, b, group, first + Count / 2);
#pragma GCC unroll 4
            for (int s = 0; s < 4; ++s) {
                low.v[s] = either<IsSoft>(low.v[s], high.v[s]);
            }
            return low;
        }
    }

    /// Into another tile. Sixteen states go by fours, since they would not fit the registers.
    static HWY_NOINLINE void convolve(const Cost* a, const Cost* b, Cost* out)
    {
        if constexpr (S < 16) {
            convolved<S, IsSoft>(Tile::load(a), Tile::load(b)).store(out);
        } else {
#pragma GCC unroll 1
            for (int group = 0; group < S / 4; ++group) {
                of_groups<S / 4>(a, b, group, 0).store(out + group * 4 * Lanes);
            }
        }
        if constexpr (IsSoft) {
            Tile::load(out).normalised(bytes_of(most_cost)).store(out);
        }
    }

    static HWY_INLINE void
    update(const CostLayer& layer, std::ptrdiff_t check, Cost* messages, Cost* sent)
    {
        const std::ptrdiff_t last = layer.degree - 1;
        Cost* capped = sent + layer.degree * tile;
        Cost* before = capped + layer.degree * tile;
        for (std::ptrdiff_t i = 0; i <= last; ++i) {
            std::ptrdiff_t place = layer.edges[i].turn + check;
            place -= place < layer.size ? 0 : layer.size;
            auto belief = Tile::load(layer.edges[i].from + place, layer.stride);
            if (!layer.is_first_sweep) {
                belief = belief + Tile::load(messages + i * tile);
            }
            belief = belief.normalised();
            belief.store(sent + i * tile);
            belief.capped(bytes_of(most_cost)).store(capped + i * tile);
        }

        const auto edges_before = [&](std::ptrdiff_t i) {
            return i == 1 ? capped : before + i * tile;
        };
        for (std::ptrdiff_t i = 1; i < last; ++i) {
            convolve(edges_before(i), capped + i * tile, before + (i + 1) * tile);
        }
        answer(layer, check, last, edges_before(last), messages, sent);
        Cost* after = capped + last * tile;
        for (std::ptrdiff_t i = last - 1; i >= 1; --i) {
            convolve(edges_before(i), after, before);
            answer(layer, check, i, before, messages, sent);
            // The edges before this one have been used for the last time.
            convolve(capped + i * tile, after, before + i * tile);
            after = before + i * tile;
        }
        answer(layer, check, 0, after, messages, sent);
    }

    /// An edge keeps what is missing from its message to the most, so adding that takes it out.
    static HWY_INLINE void answer(const CostLayer& layer,
                                  std::ptrdiff_t check,
                                  std::ptrdiff_t edge,
                                  const Cost* news,
                                  Cost* messages,
                                  const Cost* sent)
    {
        Cost* belief = layer.edges[edge].to + check;
#pragma GCC unroll 16
        for (std::ptrdiff_t line = 0; line < tile; line += Lanes) {
            const B message =
                hn::Min(damped(hn::Load(Bytes(), news + line)), bytes_of(most_message));
            const B sum = hn::SaturatedAdd(hn::Load(Bytes(), sent + edge * tile + line), message);
            hn::Store(
                hn::Sub(bytes_of(most_message), message), Bytes(), messages + edge * tile + line);
            hn::StoreU(sum, Bytes(), belief);
            belief += layer.stride;
        }
    }

    /// The best explanation alone makes a check too sure of itself.
    static HWY_INLINE B damped(B message)
    {
        constexpr int offset = 3;
        return IsSoft ? message : hn::SaturatedSub(message, bytes_of(offset));
    }
};

template <int S>
struct Layer {
    static void run(const CostLayer& layer, bool is_soft)
    {
        if constexpr (HWY_MAX_BYTES >= wide_lanes) {
            if (layer.size >= wide_lanes) {
                return in_lanes<wide_lanes>(layer, is_soft);
            }
        }
        in_lanes<cost_lanes>(layer, is_soft);
    }

    template <std::ptrdiff_t Lanes>
    static void in_lanes(const CostLayer& layer, bool is_soft)
    {
        return is_soft ? Checks<S, true, Lanes>::run(layer) : Checks<S, false, Lanes>::run(layer);
    }
};

void update_any(const CostLayer& layer, bool is_soft)
{
    for_cost_states<Layer>(layer.states, layer, is_soft);
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(update_any);

void update_layer(const CostLayer& layer, bool is_soft)
{
    HWY_DYNAMIC_DISPATCH(update_any)(layer, is_soft);
}

} // namespace gr::pnc::core::simd
#endif
