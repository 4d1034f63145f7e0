#include <gnuradio/pnc/core/end_decoder.h>

namespace gr::pnc::core {

EndDecoder::EndDecoder(BroadcastFormat format, End end, DecoderOptions options)
    : format_(std::move(format)),
      end_(end),
      plain_(format_.code(), options),
      joint_(other_words() < format_.streams()
                 ? format_.code()->decoder(1 << other_words(), options)
                 : nullptr),
      cleaned_(static_cast<std::size_t>(format_.streams()) * format_.code()->n()),
      codeword_(format_.code()->n()),
      words_(static_cast<std::size_t>(format_.streams()) * format_.code()->k())
{
}

Mask EndDecoder::part(Mask joint, End end) const
{
    return end == End::a ? joint >> format_.bits_b() : joint & ((1 << format_.bits_b()) - 1);
}

void EndDecoder::add(Mask mask, int words, const std::uint8_t* bits, std::uint8_t* sum) const
{
    const std::size_t k = format_.code()->k();
    for (int word = 0; word < words; ++word, bits += k) {
        if ((mask >> (words - 1 - word) & 1) != 0) {
            std::transform(
                bits, bits + k, sum, sum, [](auto bit, auto old) { return old ^ (bit & 1); });
        }
    }
}

EndDecoder::Combination EndDecoder::isolate(const LinearMap& map, int word) const
{
    const int streams = format_.streams();
    Combination best{(1 << streams) - 1, 0};
    for (Mask subset = best.streams; subset > 0; --subset) {
        Mask joint = 0;
        for (int stream = 0; stream < streams; ++stream) {
            joint ^= (subset >> (streams - 1 - stream) & 1) * map[stream];
        }
        if (part(joint, other_end()) == 1 << (other_words() - 1 - word) &&
            __builtin_popcount(subset) <= __builtin_popcount(best.streams)) {
            best = {subset, part(joint, end_)};
        }
    }
    return best;
}

void EndDecoder::recover(int map_number,
                         const std::uint8_t* network_bits,
                         const std::uint8_t* own,
                         std::uint8_t* other) const
{
    const std::size_t k = format_.code()->k();
    std::fill_n(other, other_words() * k, 0);
    for (int word = 0; word < other_words(); ++word) {
        const Combination combination = isolate(format_.map(map_number), word);
        add(combination.streams, format_.streams(), network_bits, other + word * k);
        add(combination.own_words, own_words(), own, other + word * k);
    }
}

Outcome
EndDecoder::decode(int map_number, const float* llrs, const std::uint8_t* own, std::uint8_t* other)
{
    const LinearMap& map = format_.map(map_number);
    const Code& code = *format_.code();
    Mask needed = 0;
    for (int word = 0; word < other_words(); ++word) {
        needed |= isolate(map, word).streams;
    }
    Outcome total{0, 0, true};
    for (std::ptrdiff_t stream = 0; stream < format_.streams(); ++stream) {
        if ((needed >> (format_.streams() - 1 - stream) & 1) != 0) {
            const Outcome outcome =
                plain_.decode(llrs + stream * code.n(), &words_[stream * code.k()]);
            total.iterations = std::max(total.iterations, outcome.iterations);
            total.converged = total.converged && outcome.converged;
        }
    }
    // Joint decoding comes second: one wrong bit at the relay makes the streams contradict each
    // other over long stretches, and would grow into many.
    if (!total.converged && joint_) {
        return decode_jointly(map, llrs, own, other);
    }
    recover(map_number, words_.data(), own, other);
    return total;
}

Outcome EndDecoder::decode_jointly(const LinearMap& map,
                                   const float* llrs,
                                   const std::uint8_t* own,
                                   std::uint8_t* other)
{
    const Code& code = *format_.code();
    LinearMap unknown;
    float* cleaned = cleaned_.data();
    for (const Mask joint : map) {
        std::fill_n(words_.begin(), code.k(), 0);
        add(part(joint, end_), own_words(), own, words_.data());
        code.encode(words_.data(), codeword_.data());
        for (const auto bit : codeword_) {
            *cleaned++ = *llrs++ * static_cast<float>(1 - 2 * bit);
        }
        unknown.push_back(part(joint, other_end()));
    }
    LinearMap wanted;
    for (int bit = other_words() - 1; bit >= 0; --bit) {
        wanted.push_back(1 << bit);
    }
    joint_->load(unknown, cleaned_.data());
    const Outcome outcome = joint_->decode({wanted});
    for (const Mask mask : wanted) {
        joint_->bits(mask, other);
        other += code.k();
    }
    return outcome;
}

} // namespace gr::pnc::core
