#include "codes/ldpc_encoder.h"

#include <algorithm>
#include <functional>
#include <queue>

namespace gr::pnc::core {

LdpcEncoder LdpcEncoder::triangular(const SparseRows& checks, int columns)
{
    LdpcEncoder encoder;
    const auto leftover = encoder.triangulate(checks, columns, 0);
    require(encoder.is_within_limit(leftover.size()),
            "the matrix is too dense to encode: " + std::to_string(leftover.size()) +
                " checks and " + std::to_string(encoder.free_.size()) +
                " columns are left after triangulation, and the limit is 2^42 for the first "
                "number squared times the second");
    encoder.substitute(checks, columns, leftover);
    encoder.eliminate();
    return encoder;
}

std::optional<LdpcEncoder> LdpcEncoder::systematic(const SparseRows& checks, int columns, int k)
{
    // This spares most random matrices the elimination.
    const auto has_parity = [k](const auto& check) { return !check.empty() && check.back() >= k; };
    if (std::count_if(checks.begin(), checks.end(), has_parity) < columns - k) {
        return std::nullopt;
    }
    LdpcEncoder encoder;
    const auto leftover = encoder.triangulate(checks, columns, k);
    if (!encoder.is_within_limit(leftover.size())) {
        return std::nullopt;
    }
    encoder.substitute(checks, columns, leftover);
    encoder.eliminate();
    return encoder.information_.back() < k ? std::optional(std::move(encoder)) : std::nullopt;
}

bool LdpcEncoder::is_within_limit(std::size_t leftover) const
{
    const auto gap = static_cast<double>(leftover);
    return gap * gap * static_cast<double>(free_.size()) <= 0x1p42;
}

// Always takes the check with the fewest open columns. Its lightest becomes the pivot and the rest
// are free, so that information tends to lie on the best protected columns.
std::vector<std::int32_t> LdpcEncoder::triangulate(const SparseRows& checks, int columns, int first)
{
    using Entry = std::pair<int, std::int32_t>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    SparseRows checks_of(columns);
    std::vector<int> open(checks.size());
    for (std::int32_t check = 0; check < static_cast<int>(checks.size()); ++check) {
        for (const auto column : checks[check]) {
            checks_of[column].push_back(check);
            open[check] += column >= first ? 1 : 0;
        }
        queue.emplace(open[check], check);
    }
    std::vector<bool> closed(columns);
    std::fill_n(closed.begin(), first, true);
    std::vector<bool> is_pivot(columns);
    std::vector<bool> taken(checks.size());
    std::vector<std::int32_t> leftover;
    while (!queue.empty()) {
        const auto check = queue.top().second;
        queue.pop();
        if (taken[check]) {
            continue;
        }
        taken[check] = true;
        std::int32_t pivot = -1;
        for (const auto column : checks[check]) {
            if (closed[column]) {
                continue;
            }
            closed[column] = true;
            if (pivot < 0 || checks_of[column].size() <= checks_of[pivot].size()) {
                pivot = column;
            }
            for (const auto other : checks_of[column]) {
                queue.emplace(--open[other], other);
            }
        }
        if (pivot < 0) {
            leftover.push_back(check);
        } else {
            pivots_.push_back({check, pivot});
            is_pivot[pivot] = true;
        }
    }
    for (std::int32_t column = 0; column < columns; ++column) {
        if (!is_pivot[column]) {
            free_.push_back(column);
        }
    }
    return leftover;
}

// Rewrites the leftover checks in free columns alone, 64 checks at a time.
void LdpcEncoder::substitute(const SparseRows& checks,
                             int columns,
                             const std::vector<std::int32_t>& leftover)
{
    dense_.assign(leftover.size(), BitRow((free_.size() + 63) / 64));
    for (std::size_t first = 0; first < leftover.size(); first += 64) {
        const std::size_t count = std::min<std::size_t>(64, leftover.size() - first);
        BitRow holders(columns);
        for (std::size_t row = 0; row < count; ++row) {
            for (const auto column : checks[leftover[first + row]]) {
                holders[column] |= std::uint64_t{1} << row;
            }
        }
        for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
            const auto rows = holders[pivot->column];
            for (const auto column : checks[pivot->check]) {
                holders[column] ^= rows;
            }
        }
        for (std::size_t row = 0; row < count; ++row) {
            for (std::size_t place = 0; place < free_.size(); ++place) {
                dense_[first + row][place / 64] |= (holders[free_[place]] >> row & 1) << place % 64;
            }
        }
    }
}

// Gauss-Jordan from the last column. Redundant checks become zero rows, and go.
void LdpcEncoder::eliminate()
{
    for (std::size_t place = free_.size(); place-- > 0;) {
        const auto holds = [place](const BitRow& row) { return row[place / 64] >> place % 64 & 1; };
        const auto next = dense_.begin() + dependent_.size();
        const auto found = std::find_if(next, dense_.end(), holds);
        if (found == dense_.end()) {
            information_.push_back(free_[place]);
            continue;
        }
        std::iter_swap(next, found);
        for (auto row = dense_.begin(); row != dense_.end(); ++row) {
            if (row != next && holds(*row) != 0) {
                std::transform(
                    row->begin(), row->end(), next->begin(), row->begin(), std::bit_xor<>());
            }
        }
        dependent_.push_back(free_[place]);
    }
    dense_.resize(dependent_.size());
    std::reverse(information_.begin(), information_.end());
}

void LdpcEncoder::encode(const SparseRows& checks,
                         const std::uint8_t* bits,
                         std::uint8_t* word) const
{
    for (const auto column : information_) {
        word[column] = *bits++ & 1;
    }
    BitRow packed((free_.size() + 63) / 64);
    for (std::size_t place = 0; place < free_.size(); ++place) {
        packed[place / 64] |= std::uint64_t{word[free_[place]]} << place % 64;
    }
    for (std::size_t row = 0; row < dense_.size(); ++row) {
        std::uint64_t sum = 0;
        for (std::size_t part = 0; part < packed.size(); ++part) {
            sum ^= dense_[row][part] & packed[part];
        }
        word[dependent_[row]] = __builtin_parityll(sum);
    }
    for (const Pivot& pivot : pivots_) {
        std::uint8_t sum = 0;
        for (const auto column : checks[pivot.check]) {
            sum ^= word[column];
        }
        word[pivot.column] = sum;
    }
}

} // namespace gr::pnc::core
