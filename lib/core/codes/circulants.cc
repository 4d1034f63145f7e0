#include <gnuradio/pnc/core/circulants.h>
#include <gnuradio/pnc/core/random.h>

#include <algorithm>
#include <numeric>
#include <tuple>

namespace gr::pnc::core {
namespace {

std::vector<std::int32_t> row_of(const std::vector<Circulant>& circulants, int size, int index)
{
    std::vector<std::int32_t> row(circulants.size());
    std::transform(circulants.begin(), circulants.end(), row.begin(), [=](const Circulant& each) {
        return each.column * size + (index + each.shift) % size;
    });
    std::sort(row.begin(), row.end());
    return row;
}

std::optional<Circulants> in_blocks_of(int size, const SparseRows& checks, int columns)
{
    Circulants found{size, columns / size, {}};
    for (int index = 0; index < static_cast<int>(checks.size()); ++index) {
        if (index % size == 0) {
            auto& row = found.rows.emplace_back();
            for (const auto column : checks[index]) {
                row.push_back({column / size, column % size});
            }
        } else if (checks[index] != row_of(found.rows.back(), size, index % size)) {
            return std::nullopt;
        }
    }
    return found;
}

/// Counts the cycles that each shift of a new edge would close. A cycle's length is counted in
/// units that grow with the degrees of its columns, whose other edges bring help from outside.
class CycleSearch
{
public:
    CycleSearch(const Circulants& placed, const std::vector<int>& degrees)
        : placed_(placed), degrees_(degrees), of_column_(placed.columns)
    {
        for (int row = 0; row < static_cast<int>(placed.rows.size()); ++row) {
            for (const Circulant& each : placed.rows[row]) {
                of_column_[each.column].push_back({row, each.shift});
            }
        }
    }

    std::vector<std::int64_t> penalties(int row, int column)
    {
        target_ = row;
        steps_ = 0;
        for (longest_ = 2 * heaviest; longest_ <= most_units && steps_ < budget; ++longest_) {
            penalties_.assign(placed_.size, 0);
            walk(column, 0, -1, units(column), 1);
        }
        return penalties_;
    }

private:
    struct Edge {
        int row;
        int shift;
    };

    static constexpr int heaviest = 6;
    static constexpr int most_units = 26;

    /// The search goes on to longer cycles until it has taken this many steps.
    static constexpr int budget = 12000;

    int units(int column) const { return std::min(degrees_[column], heaviest); }

    // From node `index` of a column. The recursion is as deep as longest_ allows.
    void walk(int column, int index, int from_row, int length, int columns)
    {
        const int size = placed_.size;
        for (const auto& [row, shift] : of_column_[column]) {
            if (row == from_row) {
                continue;
            }
            const int check = (index + size - shift) % size;
            ++steps_;
            if (row == target_) {
                const int weight = columns == 2 ? 45 : most_units - length;
                penalties_[(size - check) % size] += std::int64_t{1} << weight;
            }
            for (const Circulant& next : placed_.rows[row]) {
                if (next.column != column && length + units(next.column) <= longest_) {
                    const int reached = (check + next.shift) % size;
                    walk(next.column, reached, row, length + units(next.column), columns + 1);
                }
            }
        }
    }

    const Circulants& placed_;
    const std::vector<int>& degrees_;
    std::vector<std::vector<Edge>> of_column_;
    std::vector<std::int64_t> penalties_;
    int target_ = 0;
    int longest_ = 0;
    int steps_ = 0;
};

} // namespace

std::optional<Circulants> Circulants::of(const SparseRows& checks, int columns)
{
    const int common = std::gcd(static_cast<int>(checks.size()), columns);
    for (int size = common; size >= 8; --size) {
        if (auto found = common % size == 0 ? in_blocks_of(size, checks, columns) : std::nullopt) {
            return found;
        }
    }
    return std::nullopt;
}

Circulants
Circulants::lift(const SparseRows& base, int columns, int core, int size, std::uint64_t seed)
{
    const int rows = static_cast<int>(base.size());
    const int k = columns - rows;
    require(k >= 1 && core >= 3 && core <= rows && size >= 8, "this protograph cannot be lifted");
    Circulants lifted{size, columns, std::vector<std::vector<Circulant>>(rows)};
    std::vector<int> degrees(columns);
    std::vector<std::pair<int, int>> free;
    for (int row = 0; row < rows; ++row) {
        for (const auto column : base[row]) {
            ++degrees.at(column);
            if (column >= (row < core ? k : k + core)) {
                // The outer two of the first parity column cancel in the sum of the core's rows.
                const bool is_outer = column == k && row != core / 2;
                lifted.rows[row].push_back({column, is_outer ? 1 : 0});
            } else {
                free.emplace_back(row, column);
            }
        }
    }
    // The core first, since it must stand alone against an error floor.
    std::stable_sort(free.begin(), free.end(), [&](auto x, auto y) {
        return std::tuple(x.first >= core, degrees[x.second], x.second) <
               std::tuple(y.first >= core, degrees[y.second], y.second);
    });
    Random random(seed);
    for (const auto& [row, column] : free) {
        const auto penalties = CycleSearch(lifted, degrees).penalties(row, column);
        const auto order = seeded_permutation(size, random.next());
        const auto best = std::min_element(
            order.begin(), order.end(), [&](int x, int y) { return penalties[x] < penalties[y]; });
        lifted.rows[row].push_back({column, *best});
    }
    for (auto& row : lifted.rows) {
        std::sort(row.begin(), row.end(), [](auto x, auto y) { return x.column < y.column; });
    }
    return lifted;
}

SparseRows Circulants::expanded() const
{
    SparseRows checks;
    for (const auto& row : rows) {
        for (int index = 0; index < size; ++index) {
            checks.push_back(row_of(row, size, index));
        }
    }
    return checks;
}

std::vector<std::vector<Circulant>> Circulants::layers() const
{
    std::vector<std::vector<Circulant>> sorted;
    std::copy_if(rows.begin(), rows.end(), std::back_inserter(sorted), [](auto& row) {
        return !row.empty();
    });
    std::stable_sort(
        sorted.begin(), sorted.end(), [](auto& x, auto& y) { return x.size() < y.size(); });
    return sorted;
}

} // namespace gr::pnc::core
