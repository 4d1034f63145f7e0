#pragma once

#include <gnuradio/pnc/core/ldpc_code.h>

namespace gr::pnc::core {

/// Encoding by approximate triangulation (Richardson and Urbanke, 2001). Most checks each give one
/// bit from earlier ones; only the few left over need a dense matrix.
class LdpcEncoder
{
public:
    /// With the information on the columns that the triangulation leaves over.
    static LdpcEncoder triangular(const SparseRows& checks, int columns);

    /// With it on the first `k`. Empty if the others cannot be the parity, or only past the limit.
    static std::optional<LdpcEncoder> systematic(const SparseRows& checks, int columns, int k);

    const std::vector<std::int32_t>& information() const { return information_; }

    /// Fills every column of `word`, which must start as zeros.
    void encode(const SparseRows& checks, const std::uint8_t* bits, std::uint8_t* word) const;

private:
    using BitRow = std::vector<std::uint64_t>;

    struct Pivot {
        std::int32_t check;
        std::int32_t column;
    };

    LdpcEncoder() = default;

    /// Returns the checks that are left over. None of the `first` columns becomes a pivot.
    std::vector<std::int32_t> triangulate(const SparseRows& checks, int columns, int first);
    bool is_within_limit(std::size_t leftover) const;
    void
    substitute(const SparseRows& checks, int columns, const std::vector<std::int32_t>& leftover);
    void eliminate();

    std::vector<Pivot> pivots_;
    std::vector<std::int32_t> free_;      ///< the columns that are no pivot
    std::vector<BitRow> dense_;           ///< leftover checks, over free_
    std::vector<std::int32_t> dependent_; ///< the column that each dense row gives
    std::vector<std::int32_t> information_;
};

} // namespace gr::pnc::core
