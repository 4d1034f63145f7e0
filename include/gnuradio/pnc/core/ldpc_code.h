#pragma once

#include <gnuradio/pnc/core/circulants.h>
#include <gnuradio/pnc/core/code.h>

namespace gr::pnc::core {

class LdpcEncoder;

/// Where the information lies. `first` is the first k columns if the others can be the parity, as
/// in standards. Otherwise it is `triangular`, which prefers the best protected columns.
enum class Positions : std::uint8_t { first, triangular };

/// The code of any parity-check matrix, redundant rows and punctured columns included.
class LdpcCode : public Code
{
public:
    static constexpr int max_size = 1 << 18; ///< of rows, and of columns
    static constexpr int max_edges = 1 << 22;

    LdpcCode(SparseRows checks,
             int columns,
             const std::vector<std::int32_t>& punctured = {},
             Positions positions = Positions::first);

    /// From Circulants::lift, which allows encoding in linear time. The information comes first,
    /// and its first `punctured` blocks are not sent.
    LdpcCode(const Circulants& lifted, int core, int punctured);

    int k() const override { return static_cast<int>(information().size()); }
    int n() const override { return static_cast<int>(transmitted_.size()); }
    int columns() const { return columns_; }
    const SparseRows& checks() const { return checks_; }
    const std::vector<std::int32_t>& transmitted() const { return transmitted_; }

    /// Empty unless the matrix is quasi-cyclic.
    const std::optional<Circulants>& circulants() const { return circulants_; }

    /// The column of each information bit. It follows from the matrix and the `positions`.
    const std::vector<std::int32_t>& information() const { return information_; }

    void encode(const std::uint8_t* bits, std::uint8_t* codeword) const override;
    std::unique_ptr<SumProduct> decoder(int states, DecoderOptions options) const override;

private:
    void encode_blocks(std::uint8_t* word) const;

    SparseRows checks_;
    int columns_;
    std::vector<std::int32_t> transmitted_;
    std::vector<std::int32_t> information_;
    std::optional<Circulants> circulants_;
    std::shared_ptr<const LdpcEncoder> encoder_; ///< none for a lifted protograph
    int core_ = 0;
};

/// Progressive edge growth (Hu, Eleftheriou and Arnold, 2005): column by column, each edge goes to
/// the emptiest of the checks that are farthest away. Give the degrees in rising order.
SparseRows
grow_edges(const std::vector<std::int32_t>& column_degrees, int rows, std::uint64_t seed);

} // namespace gr::pnc::core
