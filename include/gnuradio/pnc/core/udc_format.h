#pragma once

#include <gnuradio/pnc/core/digits.h>
#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::core {

/// Stands for a codeword's index where a decision fell outside the code.
constexpr std::uint8_t erased = 255;

/// af forwards the sum of the users' signals, and df forwards XORs of their words.
enum class UdcMode : std::uint8_t { af, df };

enum class UdcMethod : std::uint8_t { automatic, search, recursion };

/// What all nodes of UDC-based PNC agree on. The codebooks must be uniquely decodable.
struct UdcFormat {
    static constexpr int max_users = 256;
    static constexpr int max_search = 1 << 16;

    /// Each user's codewords, with the first chip as the highest of `chips` bits.
    std::vector<std::vector<std::uint64_t>> codebooks;
    int chips = 0;

    /// Whether the codebooks are the first rows of the recursive construction, and each bit of a
    /// label moves the point along an axis of its own.
    bool recursive = false;

    Points points;
    UdcMode mode = UdcMode::df;
    bool soft = true;
    UdcMethod method = UdcMethod::automatic;
    int k = 0; ///< codewords of each user in a frame

    void validate() const;

    int users() const { return static_cast<int>(codebooks.size()); }
    int size(int user) const { return static_cast<int>(codebooks[user].size()); }
    double tuples() const;
    DigitPacking packing(int user) const { return {size(user), k}; }

    /// Symbols of one codeword, and of the uplink's frame.
    int word_symbols() const { return chips / label_bits(points); }
    int n() const { return k * word_symbols(); }

    /// The same for the broadcast.
    int broadcast_symbols() const;
    int length() const { return k * broadcast_symbols(); }

    /// What df combines: with two users their codewords, and with more the words' indices.
    int operand_bits() const;
    std::uint64_t operand(int user, int index) const;

    Sample symbol(int user, int index, int position) const;

    /// From k indices to n symbols.
    void modulate(int user, const std::uint8_t* indices, Sample* symbols) const;
};

} // namespace gr::pnc::core
