#include "codes/tile_decoder.h"

namespace gr::pnc::core {
namespace {

using simd::lanes;

/// So many tiles of checks, spread over the code, expose most unfinished words.
constexpr std::size_t sampled_checks = 12;

std::vector<std::int32_t> symbol_of_node(const LdpcCode& code, const TileLayout& layout)
{
    std::vector<std::int32_t> order(code.columns(), -1);
    for (int symbol = 0; symbol < code.n(); ++symbol) {
        order[layout.node_of_column[code.transmitted()[symbol]]] = symbol;
    }
    return order;
}

std::uint8_t turned(unsigned signs, int turn) { return (signs | signs << lanes) >> turn; }

} // namespace

std::optional<TileLayout> TileLayout::of(const LdpcCode& code)
{
    const auto& circulants = code.circulants();
    if (!circulants || circulants->size % lanes != 0) {
        return std::nullopt;
    }
    const int size = circulants->size;
    const int tiles = size / lanes;
    TileLayout layout;
    // For each edge, which eighth of its block the first lane reads.
    std::vector<int> eighths;
    for (const auto& layer : circulants->layers()) {
        for (int t = 0; t < tiles; ++t) {
            const auto first = layout.edges.size();
            for (const auto& [column, shift] : layer) {
                const std::int32_t tile = column * tiles + (t + shift) % tiles;
                const auto is_same = [tile](auto& edge) { return edge.tile == tile; };
                if (std::any_of(layout.edges.begin() + first, layout.edges.end(), is_same)) {
                    return std::nullopt;
                }
                layout.edges.push_back({tile, 0, 0});
                eighths.push_back((t + shift) / tiles);
            }
            layout.degrees.push_back(static_cast<std::int32_t>(layer.size()));
        }
    }
    std::vector<int> resting(code.columns() / lanes);
    for (std::size_t i = 0; i < eighths.size(); ++i) {
        resting[layout.edges[i].tile] = eighths[i];
    }
    auto current = resting;
    for (std::size_t i = 0; i < eighths.size(); ++i) {
        auto& edge = layout.edges[i];
        edge.turn = (eighths[i] - current[edge.tile]) & (lanes - 1);
        edge.resting_turn = (eighths[i] - resting[edge.tile]) & (lanes - 1);
        current[edge.tile] = eighths[i];
    }
    for (int column = 0; column < code.columns(); ++column) {
        const int tile = column / size * tiles + column % tiles;
        const int lane = (column % size / tiles - resting[tile]) & (lanes - 1);
        layout.node_of_column.push_back(tile * lanes + lane);
    }
    return layout;
}

TileDecoder::TileDecoder(const LdpcCode& code,
                         TileLayout layout,
                         int states,
                         DecoderOptions options)
    : FloatSumProduct(code, states, options, symbol_of_node(code, layout), code.columns(), 0),
      layout_(std::move(layout)),
      messages_(layout_.edges.size() * simd::width(states) * lanes),
      scratch_((2 * layout_.degrees.back() + 1) * states * lanes)
{
    beliefs_are_tiles_ = true;
    for (const auto column : code.information()) {
        information_.push_back(layout_.node_of_column[column]);
    }
}

void TileDecoder::reset()
{
    std::copy_n(evidence_.data(), nodes_ * simd::width(states_), beliefs_.data());
    is_first_sweep_ = true;
}

void TileDecoder::iterate()
{
    simd::ldpc_sweep({states_,
                      layout_.edges.data(),
                      layout_.degrees.data(),
                      static_cast<std::ptrdiff_t>(layout_.degrees.size()),
                      beliefs_.data(),
                      messages_.data(),
                      scratch_.data(),
                      is_first_sweep_});
    is_first_sweep_ = false;
}

bool TileDecoder::is_surely_undecoded(const std::vector<LinearMap>& maps)
{
    const std::size_t stride = layout_.degrees.size() / sampled_checks + 1;
    std::array<std::uint8_t, max_states> failures{};
    const simd::TileEdge* edge = layout_.edges.data();
    for (std::size_t check = 0; check < layout_.degrees.size(); edge += layout_.degrees[check++]) {
        if (check % stride != 0) {
            continue;
        }
        std::array<std::uint8_t, max_states> sums{};
        std::array<std::uint8_t, max_states> signs{};
        std::array<float, max_states> doubt{};
        for (int i = 0; i < layout_.degrees[check]; ++i) {
            const float* tile = beliefs_.data() + edge[i].tile * simd::width(states_) * lanes;
            simd::decide(states_, tile, true, lanes, doubt.data(), signs.data());
            for (int mask = 1; mask < states_; ++mask) {
                sums[mask] ^= turned(signs[mask], edge[i].resting_turn);
            }
        }
        std::transform(
            sums.begin(), sums.end(), failures.begin(), failures.begin(), std::bit_or<>());
        const auto fails = [&](const LinearMap& map) {
            return std::any_of(map.begin(), map.end(), [&](Mask m) { return failures[m] != 0; });
        };
        if (std::all_of(maps.begin(), maps.end(), fails)) {
            return true;
        }
    }
    return false;
}

bool TileDecoder::is_decoded(const LinearMap& map, float doubt, float /*previous_doubt*/)
{
    return is_more_than_erased(doubt) &&
           std::all_of(map.begin(), map.end(), [this](Mask mask) { return checks_hold(mask); });
}

bool TileDecoder::checks_hold(Mask mask) const
{
    const std::uint8_t* signs = signs_of(mask);
    const simd::TileEdge* edge = layout_.edges.data();
    return std::all_of(layout_.degrees.begin(), layout_.degrees.end(), [&](int degree) {
        std::uint8_t sum = 0;
        for (int i = 0; i < degree; ++i, ++edge) {
            sum ^= turned(signs[edge->tile], edge->resting_turn);
        }
        return sum == 0;
    });
}

void TileDecoder::bits(Mask mask, std::uint8_t* out) const
{
    const std::uint8_t* signs = signs_of(mask);
    for (const unsigned node : information_) {
        *out++ = signs[node / lanes] >> node % lanes & 1;
    }
}

} // namespace gr::pnc::core
