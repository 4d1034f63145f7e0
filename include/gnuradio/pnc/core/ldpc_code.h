#pragma once

#include <gnuradio/pnc/core/code.h>

namespace gr::pnc::core {

/// A sparse binary matrix: for each row, the columns that hold a one.
using SparseRows = std::vector<std::vector<std::int32_t>>;

class LdpcEncoder;

/// The code of any parity-check matrix, redundant rows and punctured columns included.
class LdpcCode : public Code
{
public:
    static constexpr int max_size = 1 << 18; ///< of rows, and of columns
    static constexpr int max_edges = 1 << 22;

    LdpcCode(SparseRows checks, int columns, const std::vector<std::int32_t>& punctured = {});

    int k() const override { return static_cast<int>(information().size()); }
    int n() const override { return static_cast<int>(transmitted_.size()); }
    int columns() const { return columns_; }
    const SparseRows& checks() const { return checks_; }
    const std::vector<std::int32_t>& transmitted() const { return transmitted_; }

    /// The column of each information bit. It follows from the matrix alone.
    const std::vector<std::int32_t>& information() const;

    void encode(const std::uint8_t* bits, std::uint8_t* codeword) const override;
    std::unique_ptr<SumProduct> decoder(int states, DecoderOptions options) const override;

private:
    SparseRows checks_;
    int columns_;
    std::vector<std::int32_t> transmitted_;
    std::shared_ptr<const LdpcEncoder> encoder_;
};

/// Progressive edge growth (Hu, Eleftheriou and Arnold, 2005): column by column, each edge goes to
/// the emptiest of the checks that are farthest away. Give the degrees in rising order.
SparseRows
grow_edges(const std::vector<std::int32_t>& column_degrees, int rows, std::uint64_t seed);

} // namespace gr::pnc::core
