#pragma once

#include <gnuradio/pnc/core/types.h>

#include <limits>
#include <map>
#include <memory>

namespace gr::pnc::core {

/// The latest samples of a stream, by their number in it, less the receiver's DC. It starts after
/// silence. Samples that are not finite, or past 1e12, become zeros.
class History
{
public:
    /// It holds `depth` samples before the last two steps.
    History(int depth, int step);

    /// Takes at most one step.
    void append(const Sample* samples, int count);

    std::int64_t end() const { return end_; }
    const Sample* read(std::int64_t start, int count) const;

    /// The last step and a preamble before it, with every short stretch scaled to unit power. So a
    /// correlator does not mind the level, and strong interference weighs no more than noise.
    const Sample* levelled(std::int64_t start, int count) const;

private:
    /// The last `depth` samples, always in one piece.
    struct Tail {
        explicit Tail(int depth);
        Sample* extend(int count);
        const Sample* at(std::int64_t back, int count) const;

        int depth;
        int filled;
        std::vector<Sample> samples;
    };

    int step_;
    std::int64_t end_ = 0;
    Tail samples_;
    Tail levelled_;
    std::complex<double> dc_sum_;
    double dc_weight_ = 0;
};

class Fft;

struct Peak {
    std::int64_t position = 0;
    int reference = 0;
    float strength = 0; ///< the share of the power that matches
    double offset = 0;  ///< of the carrier, in cycles per sample
};

/// Finds preambles. References of one group compete: of peaks within a reference's length, the
/// best stays.
class Correlator
{
public:
    Correlator(std::vector<std::vector<Sample>> references, std::vector<int> groups, int step);

    /// Looks at this carrier offset only, as it does at 0 to begin with.
    void tune(double offset);

    /// Looks for group 0 at every offset up to this one, at a cost that does not depend on it.
    void widen(double max_offset);

    /// Saves the search of steps that lie wholly before this position.
    void rest_until(std::int64_t position) { resting_until_ = position; }

    /// Call it after each step. A peak comes out at most two lengths and a step late.
    std::vector<Peak> scan(const History& history);

private:
    using Spectrum = std::vector<Sample>;

    Spectrum matched_filter(const std::vector<Sample>& reference) const;
    void scan_tuned(const History& history, std::int64_t first, std::vector<Peak>& hits);
    void scan_wide(const History& history, std::int64_t first, std::vector<Peak>& hits);
    Peak best_offset(const History& history, std::int64_t position, int reference) const;
    Peak refined(const History& history, Peak peak) const;

    std::vector<std::vector<Sample>> references_;
    std::vector<int> groups_;
    int step_;
    int length_ = 0;
    int size_ = 0;
    std::shared_ptr<Fft> window_;
    std::shared_ptr<Fft> work_;
    std::int64_t resting_until_ = std::numeric_limits<std::int64_t>::min();
    double offset_ = 0;
    double max_offset_ = 0; ///< 0 while it is tuned
    std::vector<Spectrum> tuned_;
    std::vector<Spectrum> differential_; ///< by reference and lag
    std::map<int, Peak> best_;           ///< by group, until nothing can beat it
};

} // namespace gr::pnc::core
