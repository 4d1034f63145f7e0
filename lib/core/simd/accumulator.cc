#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/accumulator.cc"
#include <hwy/foreach_target.h>

#include "simd/beliefs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

/// Each segment starts where the previous lane's ended; the first starts from the known 0.
template <int S>
void pass_to_next_lane(const float* from, float* to)
{
    for (std::ptrdiff_t row = 0; row < spectrum_width(S) * lanes; row += lanes) {
        std::copy_backward(from + row, from + row + lanes - 1, to + row + lanes);
        to[row] = 1;
    }
}

/// Nothing is known of what follows the last segment.
template <int S>
void pass_to_previous_lane(const float* from, float* to)
{
    for (std::ptrdiff_t row = 0; row < spectrum_width(S) * lanes; row += lanes) {
        std::copy(from + row + 1, from + row + lanes, to + row);
        to[row + lanes - 1] = 0;
    }
}

/// Forward and back through one window after another. The backward message at a window's far
/// end is the one that the previous sweep left there.
template <int S>
struct Sweep {
    static constexpr std::ptrdiff_t tile = spectrum_width(S) * lanes;
    static constexpr std::ptrdiff_t evidence_tile = width(S) * lanes;

    static void
    forward(const Chain chain, std::ptrdiff_t first, std::ptrdiff_t length, std::ptrdiff_t lane)
    {
        float* saved = chain.scratch + lane;
        for (std::ptrdiff_t i = 0; i < length; ++i) {
            read_edges<S>(chain.edges, chain.edges.beliefs, first + i, lane)
                .store(saved + 2 * i * tile);
        }
        auto alpha = Spectrum<S>::load(chain.forward + lane);
        for (std::ptrdiff_t i = 0; i < length; ++i) {
            alpha.store(saved + (2 * i + 1) * tile);
            alpha = absorb<S>(alpha * Spectrum<S>::load(saved + 2 * i * tile),
                              chain.evidence + (first + i) * evidence_tile + lane);
        }
        alpha.store(chain.forward + lane);
    }

    static void
    backward(const Chain chain, std::ptrdiff_t first, std::ptrdiff_t length, std::ptrdiff_t lane)
    {
        const float* saved = chain.scratch + lane;
        float* boundary = chain.backward + first / window * tile + lane;
        auto beta = Spectrum<S>::load(boundary + tile);
        for (std::ptrdiff_t i = length - 1; i >= 0; --i) {
            const auto symbol =
                absorb<S>(beta, chain.evidence + (first + i) * evidence_tile + lane);
            beta = symbol * Spectrum<S>::load(saved + 2 * i * tile);
            const auto alpha = Spectrum<S>::load(saved + (2 * i + 1) * tile);
            write_edges<S>(chain.edges, first + i, lane, alpha * symbol);
        }
        beta.store(boundary);
    }

    static void run(const Chain& chain)
    {
        const std::ptrdiff_t windows = (chain.steps + window - 1) / window;
        pass_to_next_lane<S>(chain.forward, chain.forward);
        for (std::ptrdiff_t first = 0; first < chain.steps; first += window) {
            const std::ptrdiff_t length = std::min(window, chain.steps - first);
            if (first + length == chain.steps) {
                pass_to_previous_lane<S>(chain.backward, chain.backward + windows * tile);
            }
            for (std::ptrdiff_t lane = 0; lane < lanes; lane += register_lanes) {
                forward(chain, first, length, lane);
            }
            for (std::ptrdiff_t lane = 0; lane < lanes; lane += register_lanes) {
                backward(chain, first, length, lane);
            }
        }
    }
};

/// The papers' iteration: code nodes, checks, information nodes, checks. Between iterations
/// forward[i] and backward[i] leave check i, towards symbols i and i - 1; within one they enter it.
template <int S>
struct Flood {
    static constexpr std::ptrdiff_t tile = spectrum_width(S) * lanes;
    static constexpr std::ptrdiff_t evidence_tile = width(S) * lanes;

    static void update_code_nodes(const Chain chain)
    {
        pass_to_previous_lane<S>(chain.backward, chain.backward + chain.steps * tile);
        for (std::ptrdiff_t lane = 0; lane < lanes; lane += register_lanes) {
            const float* evidence = chain.evidence + lane;
            for (std::ptrdiff_t i = chain.steps - 1; i >= 0; --i) {
                float* message = chain.forward + i * tile + lane;
                absorb<S>(Spectrum<S>::load(message), evidence + i * evidence_tile)
                    .store(message + tile);
            }
            for (std::ptrdiff_t i = 0; i < chain.steps; ++i) {
                float* message = chain.backward + i * tile + lane;
                absorb<S>(Spectrum<S>::load(message + tile), evidence + i * evidence_tile)
                    .store(message);
            }
        }
        pass_to_next_lane<S>(chain.forward + chain.steps * tile, chain.forward);
    }

    static void run(const Chain chain)
    {
        update_code_nodes(chain);
        for (std::ptrdiff_t i = 0; i < chain.steps; ++i) {
            for (std::ptrdiff_t lane = 0; lane < lanes; lane += register_lanes) {
                const auto left = Spectrum<S>::load(chain.forward + i * tile + lane);
                const auto right = Spectrum<S>::load(chain.backward + i * tile + lane);
                write_edges<S>(chain.edges, i, lane, left * right);
            }
        }
        for (std::ptrdiff_t i = 0; i < chain.steps; ++i) {
            for (std::ptrdiff_t lane = 0; lane < lanes; lane += register_lanes) {
                const auto information = read_edges<S>(chain.edges, chain.edges.beliefs, i, lane);
                for (float* side : {chain.forward, chain.backward}) {
                    float* message = side + i * tile + lane;
                    (Spectrum<S>::load(message) * information).store(message);
                }
            }
        }
    }
};

void sweep_any(const Chain& chain) { for_states<Sweep>(chain.edges.states, chain); }
void flood_any(const Chain& chain) { for_states<Flood>(chain.edges.states, chain); }

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(sweep_any);
HWY_EXPORT(flood_any);

void ra_sweep(const Chain& chain) { HWY_DYNAMIC_DISPATCH(sweep_any)(chain); }
void ra_flood(const Chain& chain) { HWY_DYNAMIC_DISPATCH(flood_any)(chain); }

} // namespace gr::pnc::core::simd
#endif
