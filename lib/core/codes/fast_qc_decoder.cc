#include "codes/fast_qc_decoder.h"

#include <numeric>

namespace gr::pnc::core {
namespace {

using simd::cost_lanes;
using simd::wide_lanes;

const Circulants& checked_circulants(const LdpcCode& code, int states)
{
    require(states <= 16, "the fast arithmetic has up to 16 states, not " + std::to_string(states));
    const auto& found = code.circulants();
    if (!found) {
        throw std::invalid_argument(
            "the fast joint decoder needs an RA code or a quasi-cyclic one, such as qc-1/2");
    }
    for (const auto& layer : found->layers()) {
        std::vector<int> columns;
        columns.reserve(layer.size());
        for (const Circulant& each : layer) {
            columns.push_back(each.column);
        }
        std::sort(columns.begin(), columns.end());
        require(columns.size() >= 2 && std::unique(columns.begin(), columns.end()) == columns.end(),
                "the fast joint decoder needs at least two circulants in each row of blocks, and "
                "at most one in a block");
    }
    return *found;
}

/// Each block has tiles of its own.
std::vector<std::int32_t> block_symbols(const LdpcCode& code, const Circulants& blocks)
{
    const std::ptrdiff_t lanes = simd::cost_tiles(blocks.size) * cost_lanes;
    std::vector<std::int32_t> symbols(blocks.columns * lanes, -1);
    for (int symbol = 0; symbol < code.n(); ++symbol) {
        const int column = code.transmitted()[symbol];
        symbols[column / blocks.size * lanes + column % blocks.size] = symbol;
    }
    return symbols;
}

std::ptrdiff_t padded(int size) { return (size + wide_lanes - 1) / wide_lanes * wide_lanes; }

std::size_t edges_of(const std::vector<std::vector<Circulant>>& layers)
{
    const auto add = [](std::size_t sum, const auto& layer) { return sum + layer.size(); };
    return std::accumulate(layers.begin(), layers.end(), std::size_t{0}, add);
}

} // namespace

FastQcDecoder::FastQcDecoder(const LdpcCode& code, int states, DecoderOptions options)
    : FastSumProduct(code,
                     states,
                     options,
                     block_symbols(code, checked_circulants(code, states)),
                     code.columns()),
      size_(checked_circulants(code, states).size),
      stride_(padded(size_) + wide_lanes),
      layers_(checked_circulants(code, states).layers()),
      blocks_(code.columns() / size_),
      spares_(layers_.back().size()),
      edges_(spares_.size()),
      beliefs_((blocks_.size() + spares_.size()) * width_ * stride_),
      messages_(edges_of(layers_) * width_ * padded(size_)),
      scratch_(3 * spares_.size() * width_ * wide_lanes),
      best_(blocks_.size() * 2 * size_),
      turned_(stride_),
      is_decided_(blocks_.size()),
      syndromes_(size_)
{
    for (const auto column : code.information()) {
        information_.push_back(column / size_ * 2 * size_ + column % size_);
    }
    reset_places();
}

void FastQcDecoder::reset_places()
{
    Cost* lines = beliefs_.data();
    for (Block& block : blocks_) {
        block = {lines, 0};
        lines += width_ * stride_;
    }
    for (Cost*& spare : spares_) {
        spare = lines;
        lines += width_ * stride_;
    }
}

void FastQcDecoder::reset()
{
    sweeps_ = 0;
    reset_places();
    const std::ptrdiff_t tiles = simd::cost_tiles(size_);
    const Cost* evidence = evidence_.data();
    for (const Block& block : blocks_) {
        for (int state = 0; state < width_; ++state) {
            Cost* line = block.lines + state * stride_;
            for (std::ptrdiff_t tile = 0; tile < tiles; ++tile) {
                std::copy_n(evidence + tile * tile_ + state * cost_lanes,
                            cost_lanes,
                            line + tile * cost_lanes);
            }
            simd::wrap_line<wide_lanes>(line, size_);
        }
        evidence += tiles * tile_;
    }
}

int FastQcDecoder::place_in(const Block& block, int node) const
{
    return (node - block.first_node + size_) % size_;
}

void FastQcDecoder::iterate()
{
    const bool is_first_sweep = sweeps_ == 0;
    const bool is_soft = next_sweep_is_soft();
    Cost* messages = messages_.data();
    for (const auto& layer : layers_) {
        for (std::size_t i = 0; i < layer.size(); ++i) {
            Block& block = blocks_[layer[i].column];
            edges_[i] = {block.lines, place_in(block, layer[i].shift), spares_[i]};
            std::swap(block.lines, spares_[i]);
            block.first_node = layer[i].shift;
        }
        const auto degree = static_cast<std::ptrdiff_t>(layer.size());
        simd::update_layer({width_,
                            size_,
                            stride_,
                            degree,
                            edges_.data(),
                            messages,
                            scratch_.data(),
                            is_first_sweep},
                           is_soft);
        messages += degree * width_ * padded(size_);
    }
    std::fill(is_decided_.begin(), is_decided_.end(), false);
    failed_masks_ = 0;
    checked_layers_ = 0;
}

simd::CostBeliefs FastQcDecoder::beliefs_of(int column) const
{
    return {width_, blocks_[column].lines, stride_, size_};
}

const std::uint8_t* FastQcDecoder::decided(int column)
{
    std::uint8_t* line = &best_[std::size_t{2} * size_ * column];
    if (!is_decided_[column]) {
        simd::best_states(beliefs_of(column), turned_.data());
        const auto first = turned_.begin();
        std::rotate_copy(first, first + place_in(blocks_[column], 0), first + size_, line);
        std::copy_n(line, size_, line + size_);
        is_decided_[column] = true;
    }
    return line;
}

// A check holds for a mask if the XOR of its nodes' states has an even parity under it.
void FastQcDecoder::check_next_layer()
{
    std::fill(syndromes_.begin(), syndromes_.end(), 0);
    for (const auto& [column, shift] : layers_[checked_layers_++]) {
        std::transform(syndromes_.begin(),
                       syndromes_.end(),
                       decided(column) + shift,
                       syndromes_.begin(),
                       std::bit_xor<>());
    }
    unsigned seen = 0;
    for (const std::uint8_t syndrome : syndromes_) {
        seen |= 1U << syndrome;
    }
    for (int syndrome = 1; syndrome < width_; ++syndrome) {
        for (Mask mask = 1; mask < states_ && (seen >> syndrome & 1U) != 0; ++mask) {
            failed_masks_ |= static_cast<unsigned>(parity(syndrome & mask)) << mask;
        }
    }
}

bool FastQcDecoder::all_fail(const std::vector<LinearMap>& maps)
{
    const auto fails = [this](const LinearMap& map) {
        return std::any_of(map.begin(), map.end(), [this](Mask mask) {
            return (failed_masks_ >> mask & 1U) != 0;
        });
    };
    while (!std::all_of(maps.begin(), maps.end(), fails)) {
        if (checked_layers_ == layers_.size()) {
            return false;
        }
        check_next_layer();
    }
    return true;
}

void FastQcDecoder::take_decisions(const std::vector<LinearMap>& maps)
{
    const LinearMap masks = masks_of(maps);
    std::fill(doubt_.begin(), doubt_.end(), 0);
    for (int column = 0; column < static_cast<int>(blocks_.size()); ++column) {
        decided(column);
        simd::add_doubts(beliefs_of(column), masks, doubt_.data());
    }
}

bool FastQcDecoder::is_decoded(const LinearMap& map, float doubt, float /*previous_doubt*/)
{
    return is_more_than_erased(doubt) && !all_fail({map});
}

void FastQcDecoder::bits(Mask mask, std::uint8_t* out) const
{
    const std::uint8_t* best = best_.data();
    std::transform(information_.begin(), information_.end(), out, [best](std::int32_t place) {
        return best[place];
    });
    parities(out, k_, mask, out);
}

FastSumProduct::Cost FastQcDecoder::cost_of(int index, int state) const
{
    const int place = information_[index];
    const Block& block = blocks_[place / (2 * size_)];
    return block.lines[state * stride_ + place_in(block, place % size_)];
}

} // namespace gr::pnc::core
