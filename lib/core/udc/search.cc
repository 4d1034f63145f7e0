#include "udc/detectors.h"

#include <algorithm>

namespace gr::pnc::core {

TupleSearch::TupleSearch(const UdcFormat& format)
    : format_(format),
      width_(format.word_symbols()),
      tuples_(static_cast<int>(format.tuples())),
      gains_(width_ * format.users(), 1),
      distances_(tuples_),
      nearest_(width_)
{
    superpose(gains_, sums_);
    table_ = sums_;
}

// User 0 is the lowest digit of a tuple's number.
void TupleSearch::superpose(const std::vector<Sample>& gains, std::vector<Point>& table) const
{
    table.resize(width_ * tuples_);
    for (int position = 0; position < width_; ++position) {
        Point* row = &table[position * tuples_];
        row[0] = 0;
        for (int user = 0, filled = 1; user < format_.users(); filled *= format_.size(user++)) {
            for (int index = format_.size(user) - 1; index >= 0; --index) {
                const Point part = Point(gains[position * format_.users() + user]) *
                                   Point(format_.symbol(user, index, position));
                for (int tuple = 0; tuple < filled; ++tuple) {
                    row[index * filled + tuple] = row[tuple] + part;
                }
            }
        }
    }
}

void TupleSearch::follow_gains(const std::vector<Gain>& gains, int first)
{
    bool changed = false;
    auto known = gains_.begin();
    for (int position = 0; position < width_; ++position) {
        for (const Gain& gain : gains) {
            changed = changed || *known != gain[first + position];
            *known++ = gain[first + position];
        }
    }
    if (changed) {
        superpose(gains_, table_);
    }
}

void TupleSearch::detect(
    const Sample* y, const std::vector<Gain>& gains, int first, std::uint8_t* indices, Sample* sum)
{
    follow_gains(gains, first);
    std::fill(distances_.begin(), distances_.end(), 0);
    for (int position = 0; position < width_; ++position) {
        const Point* row = &table_[position * tuples_];
        double least = INFINITY;
        nearest_[position] = 0;
        for (int tuple = 0; tuple < tuples_; ++tuple) {
            const double distance = std::norm(Point(y[position]) - row[tuple]);
            distances_[tuple] += distance;
            if (distance < least) {
                least = distance;
                nearest_[position] = tuple;
            }
        }
    }
    int best = static_cast<int>(std::min_element(distances_.begin(), distances_.end()) -
                                distances_.begin());
    bool valid = std::isfinite(distances_[best]);
    for (int position = 0; position < width_; ++position) {
        const int row = position * tuples_;
        const int chosen = format_.soft ? best : nearest_[position];
        // Equal sums differ by rounding, as their terms come in another order.
        const double rounding = 1e-12 * std::norm(gains_[position * format_.users()]);
        valid = valid && std::norm(table_[row + best] - table_[row + chosen]) <= rounding;
        sum[position] = Sample(sums_[row + chosen]);
    }
    for (int user = 0; user < format_.users(); best /= format_.size(user++)) {
        indices[user] = valid ? best % format_.size(user) : erased;
    }
}

} // namespace gr::pnc::core
