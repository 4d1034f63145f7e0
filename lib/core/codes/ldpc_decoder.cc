#include "codes/ldpc_decoder.h"

#include "simd/kernels.h"

#include <map>
#include <numeric>

namespace gr::pnc::core {
namespace {

std::vector<std::int32_t> symbol_of_column(const LdpcCode& code)
{
    std::vector<std::int32_t> order(simd::tiles(code.columns()) * simd::lanes, -1);
    for (int symbol = 0; symbol < code.n(); ++symbol) {
        order[code.transmitted()[symbol]] = symbol;
    }
    return order;
}

} // namespace

LayerLayout::LayerLayout(const LdpcCode& code)
{
    std::map<std::int32_t, std::vector<const std::int32_t*>> by_degree;
    std::vector<int> column_degrees(code.columns());
    for (const auto& check : code.checks()) {
        if (!check.empty()) {
            by_degree[static_cast<std::int32_t>(check.size())].push_back(check.data());
        }
        for (const auto column : check) {
            largest_column_degree = std::max(largest_column_degree, ++column_degrees[column]);
        }
    }
    // Neighbouring checks often share a column, so each lane walks its own stretch of them.
    for (const auto& [degree, checks] : by_degree) {
        const auto count = static_cast<std::ptrdiff_t>(checks.size());
        const auto layers = simd::tiles(count);
        for (std::ptrdiff_t layer = 0; layer < layers; ++layer) {
            degrees.push_back(degree);
            for (std::ptrdiff_t slot = 0; slot < degree * simd::lanes; ++slot) {
                const auto check = slot % simd::lanes * layers + layer;
                nodes.push_back(check < count ? checks[check][slot / simd::lanes]
                                              : code.columns() + spare_nodes++);
            }
            std::vector<std::int32_t> own(nodes.end() - degree * simd::lanes, nodes.end());
            std::sort(own.begin(), own.end());
            disjoint.push_back(std::adjacent_find(own.begin(), own.end()) == own.end() ? 1 : 0);
        }
    }
}

LdpcDecoder::LdpcDecoder(const LdpcCode& code,
                         LayerLayout layout,
                         int states,
                         DecoderOptions options)
    : FloatSumProduct(
          code, states, options, symbol_of_column(code), code.columns(), layout.spare_nodes),
      code_(code),
      layout_(std::move(layout)),
      reciprocals_(layout_.nodes.size() * simd::width(states)),
      snapshot_(0),
      scratch_(3 * simd::spectrum_width(states) * simd::lanes * layout_.degrees.back()),
      word_(code.columns() + layout_.spare_nodes)
{
}

void LdpcDecoder::reset()
{
    reciprocals_.fill(1);
    const auto width = simd::width(states_);
    const float* evidence = evidence_.data();
    float* belief = beliefs_.data();
    if (width == 1) {
        belief = std::copy_n(evidence, nodes_, belief);
    }
    for (std::ptrdiff_t node = 0; width > 1 && node < nodes_; ++node) {
        const float* lane =
            evidence + node / simd::lanes * width * simd::lanes + node % simd::lanes;
        for (std::ptrdiff_t state = 0; state < width; ++state) {
            *belief++ = lane[state * simd::lanes];
        }
    }
    std::fill_n(belief, layout_.spare_nodes * width, 1.F);
}

void LdpcDecoder::iterate()
{
    const bool floods = options_.schedule == Schedule::flooding;
    if (floods) {
        snapshot_ = beliefs_;
    }
    const bool may_saturate = layout_.largest_column_degree + 1 > simd::safe_factors;
    simd::ldpc_iterate(
        {{states_, layout_.nodes.data(), reciprocals_.data(), beliefs_.data(), may_saturate},
         layout_.degrees.data(),
         layout_.disjoint.data(),
         static_cast<std::ptrdiff_t>(layout_.degrees.size()),
         floods ? snapshot_.data() : beliefs_.data(),
         scratch_.data()});
}

// A few checks, read straight from binary beliefs, expose most unfinished words.
bool LdpcDecoder::is_surely_undecoded(const std::vector<LinearMap>& /*maps*/)
{
    const float* ratios = beliefs_.data();
    const auto count = states_ == 2 ? std::min<std::size_t>(code_.checks().size(), 256) : 0;
    return std::any_of(
        code_.checks().begin(), code_.checks().begin() + count, [ratios](const auto& check) {
            return std::count_if(check.begin(),
                                 check.end(),
                                 [ratios](auto column) { return ratios[column] > 1; }) %
                       2 !=
                   0;
        });
}

bool LdpcDecoder::is_decoded(const LinearMap& map, float doubt, float /*previous_doubt*/)
{
    return is_more_than_erased(doubt) && std::all_of(map.begin(), map.end(), [this](Mask mask) {
               node_bits(mask, nodes_, word_.data());
               return checks_hold();
           });
}

// The spare nodes of idle lanes stay 0 in the word.
bool LdpcDecoder::checks_hold() const
{
    const std::int32_t* node = layout_.nodes.data();
    const std::uint8_t* word = word_.data();
    for (const auto degree : layout_.degrees) {
        std::array<unsigned, simd::lanes> sums{};
        for (int edge = 0; edge < degree; ++edge) {
            for (unsigned& sum : sums) {
                sum ^= word[*node++];
            }
        }
        if (std::accumulate(sums.begin(), sums.end(), 0U) != 0) {
            return false;
        }
    }
    return true;
}

void LdpcDecoder::bits(Mask mask, std::uint8_t* out) const
{
    node_bits(mask, nodes_, word_.data());
    const std::uint8_t* word = word_.data();
    for (const auto column : code_.information()) {
        *out++ = word[column];
    }
}

} // namespace gr::pnc::core
