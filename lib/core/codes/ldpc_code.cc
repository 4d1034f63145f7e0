#include "codes/ldpc_decoder.h"
#include "codes/ldpc_encoder.h"

namespace gr::pnc::core {

LdpcCode::LdpcCode(SparseRows checks, int columns, const std::vector<std::int32_t>& punctured)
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
    encoder_ = std::make_shared<LdpcEncoder>(checks_, columns);
    require(!information().empty(), "the matrix has full column rank, which leaves k = 0");
    require(transmitted_.size() >= information().size(),
            "puncturing leaves fewer transmitted bits than information bits");
}

const std::vector<std::int32_t>& LdpcCode::information() const { return encoder_->information(); }

void LdpcCode::encode(const std::uint8_t* bits, std::uint8_t* codeword) const
{
    std::vector<std::uint8_t> word(columns_);
    encoder_->encode(checks_, bits, word.data());
    for (const auto column : transmitted_) {
        *codeword++ = word[column];
    }
}

std::unique_ptr<SumProduct> LdpcCode::decoder(int states, DecoderOptions options) const
{
    return std::make_unique<LdpcDecoder>(*this, LayerLayout(*this), states, options);
}

} // namespace gr::pnc::core
