#include "signals/labels.h"

#include <gnuradio/pnc/core/likelihoods.h>
#include <gnuradio/pnc/core/mapper.h>
#include <gnuradio/pnc/core/network_map.h>
#include <gnuradio/pnc/core/relay_decoder.h>

#include <numeric>

namespace gr::pnc::core {
namespace {

void validate(const RelayPlan& plan)
{
    const std::size_t streams = plan.streams();
    for (const Stage& stage : plan.stages) {
        const Alphabet& alphabet = stage.alphabet;
        alphabet.validate();
        require(stage.maps.size() == plan.map_numbers.size(), "every map needs a number");
        for (const LinearMap& map : stage.maps) {
            require(!map.empty() && map.size() == streams,
                    "every map must have the same number of streams");
            require(std::all_of(map.begin(),
                                map.end(),
                                [&](Mask mask) { return mask >= 0 && mask < alphabet.states; }),
                    "a map selects bits that the state does not have");
        }
        const auto& cancelled = stage.cancels == 0 ? alphabet.points_a : alphabet.points_b;
        require(stage.cancels < 0 || static_cast<int>(cancelled.size()) == alphabet.states,
                "a stage can cancel only a source that it decodes whole");
    }
    const Alphabet& first = plan.stages[0].alphabet;
    const bool full_state =
        plan.stages.size() == 1 && static_cast<int>(first.state_of_label.size()) == first.states;
    require(plan.map_numbers.size() == 1 || full_state,
            "only the full-state decoder can choose between maps");
}

} // namespace

int RelayPlan::streams() const
{
    require(!stages.empty() && !stages[0].maps.empty(), "a plan needs a stage and a map");
    return static_cast<int>(stages[0].maps[0].size());
}

RelayPlan RelayPlan::full_state(const Points& points_a, const Points& points_b)
{
    Stage stage;
    stage.maps = linear_maps(label_bits(points_a), label_bits(points_b));
    const auto labels = points_a.size() * points_b.size();
    stage.alphabet = {points_a, points_b, static_cast<int>(labels), {}};
    stage.alphabet.state_of_label.resize(labels);
    std::iota(stage.alphabet.state_of_label.begin(), stage.alphabet.state_of_label.end(), 0);
    std::vector<int> numbers(stage.maps.size());
    std::iota(numbers.begin(), numbers.end(), 1);
    return {{stage}, numbers};
}

RelayDecoder::RelayDecoder(CodePtr code, RelayPlan plan, DecoderOptions options)
    : code_(std::move(code)), plan_(std::move(plan))
{
    require(code_ != nullptr, "a relay decoder needs a code");
    validate(plan_);
    stream_.resize(code_->k());
    for (const Stage& stage : plan_.stages) {
        require(!stage.alphabet.three_state || options.arithmetic == Arithmetic::floating,
                "the fast arithmetic has no three-state messages; use the decoder full");
        decoders_.push_back(code_->decoder(stage.alphabet.states, options));
    }
}

template <class DecodeStage, class Cancel>
Outcome RelayDecoder::run_stages(std::uint8_t* bits, DecodeStage decode_stage, Cancel cancel)
{
    const std::size_t k = stream_.size();
    std::fill_n(bits, plan_.streams() * k, 0);
    Outcome total{0, 0, true};
    for (std::size_t index = 0; index < decoders_.size(); ++index) {
        const Outcome outcome = decode_stage(index);
        total = {outcome.map,
                 std::max(total.iterations, outcome.iterations),
                 total.converged && outcome.converged};
        std::uint8_t* out = bits;
        for (const Mask mask : plan_.stages[index].maps[outcome.map]) {
            decoders_[index]->bits(mask, stream_.data());
            std::transform(stream_.begin(), stream_.end(), out, out, std::bit_xor<>());
            out += k;
        }
        if (plan_.stages[index].cancels >= 0) {
            cancel(index);
        }
    }
    map_ = total.map;
    return total;
}

Outcome RelayDecoder::decode(Observation observation, std::uint8_t* bits)
{
    return run_stages(
        bits,
        [&](std::size_t index) { return decode_stage(index, observation); },
        [&](std::size_t index) { cancel(index, observation); });
}

Outcome RelayDecoder::decode(const std::vector<Observation>& antennas, std::uint8_t* bits)
{
    if (antennas.size() == 1) {
        return decode(antennas[0], bits);
    }
    const Alphabet& alphabet = plan_.stages[0].alphabet;
    logs_.resize(static_cast<std::size_t>(code_->n()) * labels());
    log_likelihoods(alphabet.points_a, alphabet.points_b, antennas, code_->n(), logs_.data());
    return decode_logs(bits);
}

Outcome RelayDecoder::decode_likelihoods(const float* logs, std::uint8_t* bits)
{
    logs_.assign(logs, logs + static_cast<std::size_t>(code_->n()) * labels());
    return decode_logs(bits);
}

Outcome RelayDecoder::decode_logs(std::uint8_t* bits)
{
    require(plan_.rule == MapRule::posterior,
            "the mapping distance needs the gains of one antenna; use adaptive, or name a map");
    const auto decode_stage = [&](std::size_t index) {
        const Stage& stage = plan_.stages[index];
        decoders_[index]->load(stage.alphabet, logs_.data());
        return decoders_[index]->decode(stage.maps, [&](const std::vector<int>& tied) {
            return clearest_map(logs_.data(), labels(), code_->n(), stage.maps, tied);
        });
    };
    return run_stages(bits, decode_stage, [&](std::size_t index) { condition(index); });
}

// A stream is the XOR of what the stages add to it, so their LLRs combine as at a check node.
void RelayDecoder::llrs(float* out) const
{
    constexpr double least = 1e-30;
    const std::size_t k = stream_.size();
    std::vector<std::array<double, 2>> odds(plan_.streams() * k, {1, 0});
    for (std::size_t index = 0; index < decoders_.size(); ++index) {
        const int states = plan_.stages[index].alphabet.states;
        std::vector<float> posteriors(k * states);
        decoders_[index]->posteriors(posteriors.data());
        auto both = odds.begin();
        for (const Mask mask : plan_.stages[index].maps[map_]) {
            for (std::size_t i = 0; i < k; ++i, ++both) {
                std::array<double, 2> own{};
                for (int state = 0; state < states; ++state) {
                    own[parity(state & mask)] += posteriors[i * states + state];
                }
                const auto [zero, one] = *both;
                *both = {zero * own[0] + one * own[1], zero * own[1] + one * own[0]};
            }
        }
    }
    std::transform(odds.begin(), odds.end(), out, [](const std::array<double, 2>& both) {
        return static_cast<float>(std::log((both[0] + least) / (both[1] + least)));
    });
}

/// The codewords of the source that this stage has decoded.
std::vector<std::uint8_t> RelayDecoder::decoded_words(std::size_t index)
{
    const int words = __builtin_ctz(plan_.stages[index].alphabet.states);
    const std::size_t n = code_->n();
    std::vector<std::uint8_t> codewords(words * n);
    for (int word = 0; word < words; ++word) {
        decoders_[index]->bits(1 << (words - 1 - word), stream_.data());
        code_->encode(stream_.data(), &codewords[word * n]);
    }
    return codewords;
}

/// Cancellation on likelihoods: every label of that source gets those of the decoded one.
void RelayDecoder::condition(std::size_t index)
{
    const Stage& stage = plan_.stages[index];
    const auto codewords = decoded_words(index);
    const int size_b = static_cast<int>(stage.alphabet.points_b.size());
    const int words = __builtin_ctz(stage.alphabet.states);
    for (std::ptrdiff_t i = 0; i < code_->n(); ++i) {
        const int known = read_label(codewords.data(), words, code_->n(), i);
        float* row = &logs_[i * labels()];
        for (int label = 0; label < labels(); ++label) {
            const int b = label % size_b;
            row[label] = row[stage.cancels == 0 ? known * size_b + b : label - b + known];
        }
    }
}

Outcome RelayDecoder::decode_stage(std::size_t index, const Observation& observation)
{
    const Stage& stage = plan_.stages[index];
    SumProduct& decoder = *decoders_[index];
    decoder.load(stage.alphabet, observation);
    const auto farthest = [&](const std::vector<int>& candidates) {
        return farthest_map(stage.alphabet.points_a,
                            stage.alphabet.points_b,
                            observation.h_a,
                            observation.h_b,
                            code_->n(),
                            stage.maps,
                            candidates);
    };
    if (plan_.rule == MapRule::posterior || stage.maps.size() == 1) {
        return decoder.decode(stage.maps, farthest);
    }
    std::vector<int> all(stage.maps.size());
    std::iota(all.begin(), all.end(), 0);
    const int chosen = farthest(all);
    Outcome outcome = decoder.decode({stage.maps[chosen]});
    outcome.map = chosen;
    return outcome;
}

void RelayDecoder::cancel(std::size_t index, Observation& observation)
{
    static constexpr Sample silent;
    const Stage& stage = plan_.stages[index];
    const Points& points = stage.cancels == 0 ? stage.alphabet.points_a : stage.alphabet.points_b;
    Gain& gain = stage.cancels == 0 ? observation.h_a : observation.h_b;
    const std::size_t n = code_->n();
    const auto codewords = decoded_words(index);
    std::vector<Sample> symbols(n);
    map_words(points, codewords.data(), code_->n(), symbols.data());
    residual_.resize(n);
    for (std::size_t i = 0; i < n; ++i) {
        residual_[i] = observation.y[i] - gain[i] * symbols[i];
    }
    observation.y = residual_.data();
    gain = {&silent, false};
}

} // namespace gr::pnc::core
