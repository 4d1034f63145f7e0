#pragma once

// Natural logarithms of the likelihoods of all joint labels: a row for each symbol, with any
// offset.

#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::core {

constexpr int max_antennas = 4;

/// Writes n rows, from one observation for each antenna. Where an antenna's sample or gain is not
/// finite, the others count alone.
void log_likelihoods(const Points& points_a,
                     const Points& points_b,
                     const std::vector<Observation>& antennas,
                     int n,
                     float* logs);

/// Of the candidate maps, the one that needs least to tell apart the labels that these rows
/// confuse, by their Bhattacharyya coefficients. It stands in for the distance rule.
int clearest_map(const float* logs,
                 int labels,
                 int n,
                 const std::vector<LinearMap>& maps,
                 const std::vector<int>& candidates);

} // namespace gr::pnc::core
