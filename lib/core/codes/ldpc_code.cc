#include "codes/fast_qc_decoder.h"
#include "codes/ldpc_decoder.h"
#include "codes/ldpc_encoder.h"
#include "codes/tile_decoder.h"

#include <numeric>

namespace gr::pnc::core {

LdpcCode::LdpcCode(SparseRows checks,
                   int columns,
                   const std::vector<std::int32_t>& punctured,
                   Positions positions)
    : checks_(std::move(checks)), columns_(columns)
{
    require(columns >= 1 && columns <= max_size && checks_.size() <= max_size,
            "a matrix may have at most 262144 rows and as many columns");
    const auto inside = [columns](std::int32_t column) { return column >= 0 && column < columns; };
    std::size_t edges = 0;
    for (auto& check : checks_) {
        std::sort(check.begin(), check.end());
        require(std::all_of(check.begin(), check.end(), inside) &&
                    std::adjacent_find(check.begin(), check.end()) == check.end(),
                "a check names a column twice, or one that does not exist");
        edges += check.size();
    }
    require(edges >= 1 && edges <= max_edges, "a matrix must hold from 1 to 4194304 ones");
    require(std::all_of(punctured.begin(), punctured.end(), inside),
            "a punctured column does not exist");

    std::vector<bool> sent(columns, true);
    for (const auto column : punctured) {
        sent[column] = false;
    }
    for (std::int32_t column = 0; column < columns; ++column) {
        if (sent[column]) {
            transmitted_.push_back(column);
        }
    }
    auto encoder = LdpcEncoder::triangular(checks_, columns);
    const auto k = static_cast<int>(encoder.information().size());
    require(k > 0, "the matrix has full column rank, which leaves k = 0");
    if (positions == Positions::first && encoder.information().back() >= k) {
        encoder = LdpcEncoder::systematic(checks_, columns, k).value_or(std::move(encoder));
    }
    encoder_ = std::make_shared<LdpcEncoder>(std::move(encoder));
    information_ = encoder_->information();
    circulants_ = Circulants::of(checks_, columns);
    require(transmitted_.size() >= information().size(),
            "puncturing leaves fewer transmitted bits than information bits");
}

LdpcCode::LdpcCode(const Circulants& lifted, int core, int punctured)
    : checks_(lifted.expanded()),
      columns_(lifted.columns * lifted.size),
      transmitted_(columns_ - punctured * lifted.size),
      information_(columns_ - checks_.size()),
      circulants_(lifted),
      core_(core)
{
    require(columns_ <= max_size && punctured >= 0 && n() >= k(),
            "the code's sizes are out of range");
    std::iota(transmitted_.begin(), transmitted_.end(), columns_ - n());
    std::iota(information_.begin(), information_.end(), 0);
}

// The core's rows sum to the first parity block. Each row then has one block that is new: its last.
void LdpcCode::encode_blocks(std::uint8_t* word) const
{
    const Circulants& lifted = circulants_.value();
    const int size = lifted.size;
    const int first_parity = k() / size;
    const auto add_row = [&](int row, int target) {
        std::uint8_t* sum = word + target * size;
        for (const auto& [column, shift] : lifted.rows[row]) {
            if (column < target) {
                const std::uint8_t* block = word + column * size;
                std::transform(block + shift, block + size, sum, sum, std::bit_xor<>());
                std::uint8_t* rest = sum + size - shift;
                std::transform(block, block + shift, rest, rest, std::bit_xor<>());
            }
        }
    };
    for (int row = 0; row < core_; ++row) {
        add_row(row, first_parity);
    }
    for (int row = 0; row < static_cast<int>(lifted.rows.size()); ++row) {
        if (row != core_ - 1) {
            add_row(row, lifted.rows[row].back().column);
        }
    }
}

void LdpcCode::encode(const std::uint8_t* bits, std::uint8_t* codeword) const
{
    std::vector<std::uint8_t> word(columns_);
    if (!encoder_) {
        std::transform(bits, bits + k(), word.begin(), [](std::uint8_t bit) { return bit & 1; });
        encode_blocks(word.data());
        std::copy(word.end() - n(), word.end(), codeword);
        return;
    }
    encoder_->encode(checks_, bits, word.data());
    for (const auto column : transmitted_) {
        *codeword++ = word[column];
    }
}

std::unique_ptr<SumProduct> LdpcCode::decoder(int states, DecoderOptions options) const
{
    if (options.arithmetic == Arithmetic::fast) {
        return std::make_unique<FastQcDecoder>(*this, states, options);
    }
    if (auto layout = options.schedule == Schedule::sweep ? TileLayout::of(*this) : std::nullopt) {
        return std::make_unique<TileDecoder>(*this, std::move(*layout), states, options);
    }
    return std::make_unique<LdpcDecoder>(*this, LayerLayout(*this), states, options);
}

} // namespace gr::pnc::core
