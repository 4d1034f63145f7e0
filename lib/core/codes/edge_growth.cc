#include <gnuradio/pnc/core/ldpc_code.h>
#include <gnuradio/pnc/core/random.h>

#include <algorithm>

namespace gr::pnc::core {
namespace {

/// The search for distant checks gives up past this many. That bounds the time for a long code,
/// whose remaining checks are then far enough.
constexpr std::size_t search_budget = 1500;

class Graph
{
public:
    Graph(int rows, int columns)
        : checks_(rows), checks_of_(columns), distance_(rows), visit_(columns)
    {
    }

    void grow(std::int32_t column, Random& random)
    {
        const int rows = static_cast<int>(checks_.size());
        explore(column);
        const int wanted =
            static_cast<int>(reached_.size()) == rows ? distance_[reached_.back()] : 0;
        const int start = random.below(rows);
        std::int32_t best = -1;
        for (int step = 0; step < rows; ++step) {
            const std::int32_t check = start + step - (start + step < rows ? 0 : rows);
            if (distance_[check] == wanted &&
                (best < 0 || checks_[check].size() < checks_[best].size())) {
                best = check;
                if (checks_[best].size() <= edges_ / rows) {
                    break;
                }
            }
        }
        checks_[best].push_back(column);
        checks_of_[column].push_back(best);
        ++edges_;
    }

    const SparseRows& checks() const { return checks_; }

private:
    /// Breadth first. A check's distance counts from 1, and is 0 where it was not reached.
    void explore(std::int32_t column)
    {
        for (const auto check : reached_) {
            distance_[check] = 0;
        }
        reached_.clear();
        reach(column, 1);
        const std::size_t limit = std::min(search_budget, checks_.size());
        for (std::size_t next = 0; next < reached_.size() && reached_.size() < limit; ++next) {
            const auto check = reached_[next];
            for (const auto neighbour : checks_[check]) {
                reach(neighbour, distance_[check] + 1);
            }
        }
    }

    void reach(std::int32_t column, int distance)
    {
        if (visit_[column] == edges_ + 1) {
            return;
        }
        visit_[column] = edges_ + 1;
        for (const auto check : checks_of_[column]) {
            if (distance_[check] == 0) {
                distance_[check] = distance;
                reached_.push_back(check);
            }
        }
    }

    SparseRows checks_;
    SparseRows checks_of_;
    std::size_t edges_ = 0;
    std::vector<int> distance_;
    std::vector<std::size_t> visit_;
    std::vector<std::int32_t> reached_;
};

} // namespace

SparseRows grow_edges(const std::vector<std::int32_t>& column_degrees, int rows, std::uint64_t seed)
{
    require(rows >= 1 && rows <= LdpcCode::max_size && column_degrees.size() <= LdpcCode::max_size,
            "a matrix may have from 1 to 262144 rows, and as many columns");
    Graph graph(rows, static_cast<int>(column_degrees.size()));
    Random random(seed);
    for (std::size_t column = 0; column < column_degrees.size(); ++column) {
        require(column_degrees[column] <= rows, "a column's degree exceeds the number of checks");
        for (int edge = 0; edge < column_degrees[column]; ++edge) {
            graph.grow(static_cast<std::int32_t>(column), random);
        }
    }
    return graph.checks();
}

} // namespace gr::pnc::core
