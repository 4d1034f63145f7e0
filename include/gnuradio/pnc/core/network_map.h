#pragma once

#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::core {

/// Every GF(2)-linear map with max(bits_a, bits_b) streams that obeys the exclusive law, up to a
/// relabelling of its outputs: stream s is bit s of the larger source, XORed with some bits of
/// the smaller. Masks act on the joint label. A map's number is its place in this list, from 1;
/// for QPSK-BPSK that gives c1, c2 and c3 of Zhang and Cai.
std::vector<LinearMap> linear_maps(int bits_a, int bits_b);

/// Among `candidates` (indices into `maps`), the map with the largest least distance between
/// differently mapped points; ties go to the next distances, and then to the first. Where the
/// gains change within the n symbols, evenly spaced symbols vote.
int farthest_map(const Points& points_a,
                 const Points& points_b,
                 Gain h_a,
                 Gain h_b,
                 int n,
                 const std::vector<LinearMap>& maps,
                 const std::vector<int>& candidates);

} // namespace gr::pnc::core
