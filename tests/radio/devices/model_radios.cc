// A SoapySDR module for tests: three radios on the wall clock, one to a process, that share an air
// in a file. Each has the limits and quirks of one real device, as its driver's source shows them.
//
//   driver=model,model=pluto|lime|bladerf|b200,air=FILE,node=a|b|relay
//
// It also answers to the real drivers' names, for tests that load no other module.
//
// Optional: snr (dB, of an end's link), ppm, noise (dB of full scale), dc and tone (dB above the
// noise), leak (0 or 1), drop (the share of this radio's bursts that vanish). Gains are logged but
// change no level. With another clock source than its own a radio has no ppm. Events go to
// FILE.NODE.log.
//
// Faults: absent (1: it is not found), busy (from its nth stream on), unplug (seconds after its
// last start), reference (0: no cable), fpga (0: no image), lose (every nth burst is reported
// lost). Through Debian's uhd-soapysdr, with type=soapy, UHD and gr-uhd drive it too.

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <complex>
#include <deque>
#include <fstream>
#include <mutex>
#include <random>
#include <thread>
#include <utility>

namespace {

using Names = std::vector<std::string>;
using Sample = std::complex<float>;
using SoapySDR::Kwargs;
using SoapySDR::Range;
using SoapySDR::RangeList;
using Tick = std::int64_t;

constexpr int tx = SOAPY_SDR_TX;
constexpr int rx = SOAPY_SDR_RX;
constexpr Tick ring_size = 1 << 22;

/// Arrays are by direction, transmit first.
struct Model {
    std::array<Names, 2> antennas;
    std::array<Range, 2> gains;
    std::array<RangeList, 2> bandwidths;
    Range frequencies;
    Range rates;
    Names clocks;
    Names stream_keys;
    std::size_t channels;
    int block;       ///< of received samples; 0 is a power of two near 1/60 s
    int blocks_held; ///< before the receiver overflows
    Tick tx_held;
    bool has_time;
    bool reports_overflow;
    bool has_dc_mode;
    bool has_mixer;
    bool truncates;
    bool is_behind_uhd = false; ///< which subtracts a receiver's mixer frequency
    Range tunable{0, 1e12};     ///< beyond it the frequency stays, whatever range is stated
    Tick tx_block = 1;          ///< samples wait in the driver until so many have come
    int cut_samples = 0;        ///< of a burst's end, which are in the filters as the DAC stops
    double calibration = 0;     ///< seconds, as a transmit stream is made
    bool hides_mixer = false;   ///< the whole frequency reads back as the oscillator's
};

Model model_named(const std::string& name)
{
    RangeList listed{{2e5, 2e5}};
    for (int megahertz = 1; megahertz <= 10; ++megahertz) {
        listed.emplace_back(megahertz * 1e6, megahertz * 1e6);
    }
    const RangeList wide{{2e5, 56e6}};
    // clang-format off
    std::map<std::string, Model> models{
        {"pluto", {{{{"A"}, {"A_BALANCED"}}}, {{{0, 89}, {0, 73}}}, {listed, listed},
                   {70e6, 6e9}, {65105, 61.44e6}, {}, {},
                   1, 0, 4, 4 * 4096, false, false, false, false, true}},
        {"lime", {{{{"NONE", "BAND1", "BAND2"}, {"NONE", "LNAH", "LNAL", "LNAW", "LB1", "LB2"}}},
                  {{{-12, 64}, {-12, 61}}}, {{{{5e6, 40e6}, {50e6, 130e6}}, {{1.4001e6, 130e6}}}},
                  {0, 3.8e9}, {1e5, 61.44e6}, {"internal", "external"}, {"bufferLength", "latency"},
                  2, 2040, 1900, 3'800'000, true, false, true, true, false}},
        {"bladerf", {{{{"TX"}, {"RX"}}}, {{{-23.75, 66}, {-15, 60}}}, {wide, wide},
                     {70e6, 6e9}, {520834, 61.44e6}, {"internal", "ref_in"}, {"buffers", "buflen"},
                     2, 4096, 32, 32 * 4096, true, true, false, false, false}},
        {"b200", {{{{"TX/RX"}, {"TX/RX", "RX2"}}}, {{{0, 89.75}, {0, 76}}}, {wide, wide},
                  {42e6, 6.008e9}, {62500, 61.44e6}, {"internal", "external"}, {},
                  2, 2040, 25, 50'000, true, true, true, true, false, true}},
    };
    // clang-format on
    models["pluto"].tunable = {325e6, 3.8e9};
    models["pluto"].tx_block = 4096;
    models["lime"].hides_mixer = true;
    models["b200"].cut_samples = 18;
    models["b200"].calibration = 0.08;
    return models.at(name);
}

/// One radio as the others see it. Its sample i is on the air at wall time i / speed.
struct Station {
    std::atomic<Tick> written;
    std::atomic<double> speed;
    std::atomic<double> carrier;
    std::atomic<double> snr;
    std::array<Sample, ring_size> ring;

    /// False if the stretch is all silence.
    bool read(Tick first, int count, Sample* out) const
    {
        const Tick end = written;
        bool sounds = false;
        for (Tick i = first; i < first + count; ++i, ++out) {
            *out = i < end && i >= end - ring_size ? ring[i & (ring_size - 1)] : 0;
            sounds = sounds || *out != Sample();
        }
        return sounds;
    }
};

double wall_time()
{
    using namespace std::chrono;
    return duration<double>(steady_clock::now().time_since_epoch()).count();
}

void pause_for(double seconds)
{
    std::this_thread::sleep_for(std::chrono::duration<double>(std::max(seconds, 1e-4)));
}

/// Settings, as a driver takes them: the nearest that the device can do, without a word.
class Tuner : public SoapySDR::Device
{
public:
    explicit Tuner(const Kwargs& args) : args_(args), model_(model_named(args.at("model")))
    {
        for (const int side : {tx, rx}) {
            // A Pluto boots at 10 dB below full power.
            const double gain = model_.gains[side].maximum() - 10;
            sides_[side].assign(model_.channels, {model_.antennas[side][0], gain});
        }
    }

    std::string getDriverKey() const override { return "model"; }
    std::string getHardwareKey() const override { return args_.at("model"); }
    std::size_t getNumChannels(int) const override { return model_.channels; }
    bool getFullDuplex(int, std::size_t) const override { return true; }
    void setFrontendMapping(int, const std::string& mapping) override { mapping_ = mapping; }
    std::string getFrontendMapping(int) const override { return mapping_; }
    Names listClockSources() const override { return model_.clocks; }
    void setClockSource(const std::string& name) override { clock_ = name; }
    std::string getClockSource() const override { return clock_; }
    double getMasterClockRate() const override { return 32e6; }

    Names listSensors() const override
    {
        return model_.is_behind_uhd ? Names{"ref_locked"} : Names{};
    }
    SoapySDR::ArgInfo getSensorInfo(const std::string& key) const override
    {
        SoapySDR::ArgInfo info;
        info.key = key;
        info.type = SoapySDR::ArgInfo::BOOL;
        return info;
    }
    std::string readSensor(const std::string&) const override
    {
        return clock_ != "internal" && number("reference", 1) != 0 ? "true" : "false";
    }

    Names listAntennas(int side, std::size_t) const override { return model_.antennas[side]; }
    std::string getAntenna(int side, std::size_t c) const override { return at(side, c).antenna; }
    void setAntenna(int side, std::size_t c, const std::string& name) override
    {
        at(side, c).antenna = name;
    }

    bool hasDCOffsetMode(int side, std::size_t) const override
    {
        return side == rx && model_.has_dc_mode;
    }
    bool hasGainMode(int side, std::size_t) const override { return side == rx; }
    void setGainMode(int, std::size_t, bool automatic) override { has_agc_ = automatic; }

    Names listGains(int, std::size_t) const override { return {"PGA"}; }
    Range getGainRange(int side, std::size_t) const override { return model_.gains[side]; }
    Range getGainRange(int side, std::size_t, const std::string&) const override
    {
        return model_.gains[side];
    }
    double getGain(int side, std::size_t c) const override { return at(side, c).gain; }
    double getGain(int side, std::size_t c, const std::string&) const override
    {
        return at(side, c).gain;
    }
    void setGain(int side, std::size_t c, double gain) override { setGain(side, c, "", gain); }
    void setGain(int side, std::size_t c, const std::string&, double gain) override
    {
        at(side, c).gain = nearest(model_.gains[side], model_.truncates ? std::trunc(gain) : gain);
        log_change(side, "gain", at(side, c).gain);
    }

    Names listFrequencies(int, std::size_t) const override
    {
        return model_.has_mixer ? Names{"RF", "BB"} : Names{"RF"};
    }
    RangeList getFrequencyRange(int, std::size_t, const std::string& part) const override
    {
        return {part == "RF" ? model_.frequencies : Range(-16e6, 16e6)};
    }
    RangeList getFrequencyRange(int, std::size_t) const override { return {model_.frequencies}; }
    double getFrequency(int side, std::size_t c) const override
    {
        return model_.hides_mixer ? at(side, c).rf : Device::getFrequency(side, c);
    }
    double getFrequency(int side, std::size_t c, const std::string& part) const override
    {
        return part == "RF" ? at(side, c).rf - 2 * model_.truncates : at(side, c).bb;
    }
    void
    setFrequency(int side, std::size_t c, const std::string& part, double f, const Kwargs&) override
    {
        if (number("fpga", 1) == 0) {
            throw std::runtime_error(
                "setFrequency(RF) -19 - Insufficient initialization for the requested operation");
        }
        if (part != "RF") {
            at(side, c).bb = nearest(getFrequencyRange(side, c, part)[0], f);
        } else if (f == nearest(model_.tunable, f)) {
            at(side, c).rf = nearest(model_.frequencies, f);
            log_change(side, "rf", at(side, c).rf);
        }
    }

    RangeList getSampleRateRange(int, std::size_t) const override { return {model_.rates}; }
    double getSampleRate(int, std::size_t) const override { return rate_ - model_.truncates; }
    void setSampleRate(int, std::size_t, double rate) override
    {
        rate_ = nearest(model_.rates, rate);
    }

    RangeList getBandwidthRange(int side, std::size_t) const override
    {
        return model_.bandwidths[side];
    }
    double getBandwidth(int side, std::size_t c) const override { return at(side, c).bandwidth; }
    void setBandwidth(int side, std::size_t c, double width) override
    {
        at(side, c).bandwidth = width;
    }

    SoapySDR::ArgInfoList getStreamArgsInfo(int, std::size_t) const override
    {
        SoapySDR::ArgInfoList infos(model_.stream_keys.size());
        for (std::size_t i = 0; i < infos.size(); ++i) {
            infos[i].key = model_.stream_keys[i];
        }
        return infos;
    }

protected:
    /// The bench's reference is exact, and is plugged into every radio.
    double crystal() const { return clock_ == "internal" ? 1 + number("ppm", 0) * 1e-6 : 1; }

    struct Side {
        std::string antenna;
        double gain;
        double rf = 2.4e9;
        double bb = 0;
        double bandwidth = 18e6;
    };

    static double nearest(const Range& range, double value)
    {
        return std::clamp(value, range.minimum(), range.maximum());
    }

    Side& at(int side, std::size_t channel) const { return sides_[side].at(channel); }

    double number(const std::string& key, double usual) const
    {
        return args_.count(key) != 0 ? std::stod(args_.at(key)) : usual;
    }

    std::ofstream log() const
    {
        std::ofstream file(args_.at("air") + "." + args_.at("node") + ".log", std::ios::app);
        file.precision(12);
        return file;
    }

    void log_start(int side, std::size_t channel, const Kwargs& stream_args) const
    {
        const Side& now = at(side, channel);
        log() << (side == tx ? "tx" : "rx") << " channel=" << channel << " antenna=" << now.antenna
              << " gain=" << now.gain << " rf=" << now.rf << " bb=" << now.bb
              << " bandwidth=" << now.bandwidth << " clock=" << clock_ << " agc=" << has_agc_
              << " mapping=" << mapping_.substr(0, 3) << " keys=" << stream_args.size() << '\n';
    }

    void log_change(int side, const char* name, double value) const
    {
        if (has_started_) {
            log() << "change " << (side == tx ? "tx_" : "rx_") << name << '=' << value << '\n';
        }
    }

    bool has_started_ = false;
    const Kwargs args_;
    const Model model_;
    double rate_ = 30.72e6;

private:
    mutable std::array<std::vector<Side>, 2> sides_;
    std::string clock_ = "internal";
    std::string mapping_;
    bool has_agc_ = true;
};

/// Streams. Of several channels only the last is on the air.
class Radio : public Tuner
{
public:
    explicit Radio(const Kwargs& args)
        : Tuner(args),
          index_(args.at("node") == "relay" ? 2 : args.at("node") == "b"),
          noise_level_(std::pow(10, number("noise", -50) / 20)),
          noise_(1 << 16)
    {
        const int file = open(args.at("air").c_str(), O_RDWR | O_CREAT, 0600);
        if (file < 0 || ftruncate(file, size) != 0) {
            throw std::runtime_error("cannot open the air");
        }
        air_ =
            static_cast<Station*>(mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0));
        close(file);
        std::normal_distribution<float> normal(0, noise_level_ * M_SQRT1_2);
        for (Sample& sample : noise_) {
            sample = {normal(random_), normal(random_)};
        }
    }

    ~Radio() override { munmap(air_, size); }

    bool hasHardwareTime(const std::string&) const override { return model_.has_time; }
    long long getHardwareTime(const std::string&) const override { return nanoseconds(now()); }
    std::size_t getStreamMTU(SoapySDR::Stream*) const override { return block(); }

    SoapySDR::Stream* setupStream(int side,
                                  const std::string&,
                                  const std::vector<std::size_t>& channels,
                                  const Kwargs& args) override
    {
        if (++streams_made_ >= number("busy", HUGE_VAL)) {
            throw std::runtime_error("Unable to create buffer!");
        }
        if (side == tx) {
            pause_for(model_.calibration);
            unsent_.clear();
            is_in_burst_ = false;
        }
        streams_[side] = {channels.back(), channels.size() - 1, args};
        return reinterpret_cast<SoapySDR::Stream*>(&streams_[side]);
    }

    int activateStream(SoapySDR::Stream* stream, int, long long, std::size_t) override
    {
        const int side = reinterpret_cast<Stream*>(stream) == &streams_[tx] ? tx : rx;
        streams_[side].is_active = has_started_ = true;
        log_start(side, streams_[side].channel, streams_[side].args);
        air_[index_].speed = speed();
        air_[index_].snr = number("snr", 15);
        if (side == tx) {
            air_[index_].carrier = carrier(tx);
        } else {
            taken_ = expected_ = now();
            held_.clear();
            unplugged_at_ = wall_time() + number("unplug", HUGE_VAL);
        }
        return 0;
    }

    int deactivateStream(SoapySDR::Stream* stream, int, long long) override
    {
        reinterpret_cast<Stream*>(stream)->is_active = false;
        return 0;
    }

    int readStream(SoapySDR::Stream*,
                   void* const* buffers,
                   std::size_t most,
                   int& flags,
                   long long& time,
                   long timeout_us) override
    {
        if (!streams_[rx].is_active) {
            return SOAPY_SDR_TIMEOUT;
        }
        if (wall_time() > unplugged_at_) {
            pause_for(timeout_us * 1e-6);
            return SOAPY_SDR_TIMEOUT;
        }
        while (take_blocks(), held_.empty()) {
            pause_for((taken_ + block() + delay() - now()) / speed());
        }
        auto& [first, end] = held_.front();
        if (std::exchange(expected_, first) != first) {
            log() << "overflow\n";
            if (model_.reports_overflow) {
                return SOAPY_SDR_OVERFLOW;
            }
        }
        const int count = static_cast<int>(std::min<Tick>(most, end - first));
        for (std::size_t port = 0; port < streams_[rx].port; ++port) {
            std::fill_n(static_cast<Sample*>(buffers[port]), count, 0);
        }
        auto* out = static_cast<Sample*>(buffers[streams_[rx].port]);
        for (int done = 0; done < count; done += piece) {
            receive(first + done, std::min(piece, count - done), out + done);
        }
        flags = model_.has_time ? SOAPY_SDR_HAS_TIME : 0;
        time = nanoseconds(first);
        expected_ = first += count;
        if (first == end) {
            held_.pop_front();
        }
        return count;
    }

    int writeStream(SoapySDR::Stream*,
                    const void* const* buffers,
                    std::size_t most,
                    int& flags,
                    long long time,
                    long timeout_us) override
    {
        const int count = static_cast<int>(std::min<std::size_t>(most, 4096));
        const double deadline = wall_time() + timeout_us * 1e-6;
        while (queued() + count > model_.tx_held) {
            if (wall_time() > deadline) {
                return SOAPY_SDR_TIMEOUT;
            }
            pause_for(1e-3);
        }
        const auto* samples = static_cast<const Sample*>(buffers[streams_[tx].port]);
        unsent_.insert(unsent_.end(), samples, samples + count);
        const auto ready = static_cast<int>(unsent_.size() / model_.tx_block * model_.tx_block);
        const bool is_timed = (flags & SOAPY_SDR_HAS_TIME) != 0;
        if (is_timed && !is_in_burst_) {
            next_ = std::llround(time * 1e-9L * rate_);
            is_late_ = next_ < now() + delay();
            if (is_late_) {
                report("late", SOAPY_SDR_TIME_ERROR);
            } else if (std::fmod(++bursts_, number("lose", HUGE_VAL)) == 0) {
                report("lost", SOAPY_SDR_STREAM_ERROR);
            }
        } else if (ready > 0 && !is_late_ && next_ < now() + delay()) {
            if (is_in_burst_) {
                report("underflow", SOAPY_SDR_UNDERFLOW);
            }
            next_ = now() + 2 * delay();
        }
        const bool ends = (flags & SOAPY_SDR_END_BURST) != 0 && count == static_cast<int>(most);
        if (ready > 0 && !is_late_) {
            transmit(unsent_.data(), ready);
            if (ends) {
                cut_tail();
            }
        }
        unsent_.erase(unsent_.begin(), unsent_.begin() + ready);
        is_in_burst_ = !ends && (is_in_burst_ || ready > 0);
        return count;
    }

    int readStreamStatus(SoapySDR::Stream*, std::size_t&, int&, long long&, long us) override
    {
        pause_for(std::min(us * 1e-6, 0.02));
        const std::lock_guard lock(mutex_);
        if (reports_.empty()) {
            return SOAPY_SDR_TIMEOUT;
        }
        const int code = reports_.front();
        reports_.pop_front();
        return code;
    }

private:
    struct Stream {
        std::size_t channel = 0;
        std::size_t port = 0;
        Kwargs args;
        bool is_active = false;
    };

    static constexpr std::size_t size = 3 * sizeof(Station);
    static constexpr int piece = 128;
    static constexpr int reach = 8;

    double speed() const { return rate_ * crystal(); }
    Tick now() const { return static_cast<Tick>(wall_time() * speed()); }
    Tick delay() const { return static_cast<Tick>(3e-4 * rate_); }
    long long nanoseconds(Tick tick) const { return std::llround(tick * 1e9L / rate_); }

    int block() const
    {
        return model_.block != 0 ? model_.block
                                 : 1 << std::lround(std::ceil(std::log2(rate_ / 60)));
    }

    const Side& active(int side) const { return at(side, streams_[side].channel); }
    double carrier(int side) const
    {
        const int sign = model_.is_behind_uhd && side == rx ? -1 : 1;
        return (active(side).rf + sign * active(side).bb) * crystal();
    }

    void report(const char* name, int code)
    {
        log() << name << '\n';
        const std::lock_guard lock(mutex_);
        reports_.push_back(code);
    }

    /// A full buffer keeps its old blocks, and loses the new ones.
    void take_blocks()
    {
        for (const Tick limit = now() - delay(); taken_ + block() <= limit; taken_ += block()) {
            if (static_cast<int>(held_.size()) < model_.blocks_held) {
                held_.emplace_back(taken_, taken_ + block());
            }
        }
    }

    Tick queued()
    {
        const Tick time = now();
        while (!waiting_.empty() && waiting_.front().second <= time) {
            waiting_.pop_front();
        }
        Tick count = 0;
        for (const auto& [first, end] : waiting_) {
            count += end - std::max(first, time);
        }
        return count;
    }

    /// A burst begins after a silence that is longer than an end's pauses for the other.
    bool is_dropped(Tick tick, Sample sample)
    {
        if (sample != Sample() && tick > std::exchange(last_sound_, tick) + 3000) {
            is_dropping_ = std::bernoulli_distribution(number("drop", 0))(drops_);
        }
        return is_dropping_;
    }

    void transmit(const Sample* samples, int count)
    {
        Station& own = air_[index_];
        for (Tick i = std::max<Tick>(own.written, next_ - ring_size); i < next_; ++i) {
            own.ring[i & (ring_size - 1)] = 0;
        }
        const float gain = active(tx).antenna == "NONE" ? 0 : 1;
        for (int i = 0; i < count; ++i) {
            const bool vanishes = is_dropped(next_ + i, samples[i]);
            own.ring[(next_ + i) & (ring_size - 1)] = vanishes ? 0 : gain * samples[i];
        }
        waiting_.emplace_back(next_, next_ + count);
        own.written = next_ += count;
    }

    void cut_tail()
    {
        bool has_sounded = false;
        for (Tick i = next_ - model_.cut_samples; i < next_; ++i) {
            const Sample cut = std::exchange(air_[index_].ring[i & (ring_size - 1)], 0);
            has_sounded = has_sounded || cut != Sample();
        }
        if (has_sounded) {
            log() << "cut\n";
        }
    }

    void receive(Tick first, int count, Sample* out)
    {
        std::copy_n(&noise_[random_() % (noise_.size() - piece)], count, out);
        for (int other = 0; other < 3 && active(rx).antenna != "NONE"; ++other) {
            if (other == index_ && number("leak", 1) != 0) {
                hear(air_[other], 0.5, first, count, out);
            } else if ((other == 2) != (index_ == 2)) {
                // The SNR is per used carrier, of bursts with an RMS of 0.2.
                const double snr = std::pow(10, air_[std::min(other, index_)].snr / 10);
                hear(air_[other], noise_level_ * std::sqrt(snr * 52 / 64) / 0.2, first, count, out);
            }
        }
        const auto level = [this](const char* key) {
            return static_cast<float>(noise_level_ * std::pow(10, number(key, -200) / 20));
        };
        const Sample dc = level("dc") * Sample(0.6, 0.8);
        Sample tone = std::polar<float>(level("tone"), 2 * M_PI * (first % 8) / 8);
        const auto convert = [](float x) {
            return __builtin_rintf(std::clamp(x, -1.F, 1.F) * 2048) / 2048;
        };
        for (int i = 0; i < count; ++i, tone *= Sample(M_SQRT1_2, M_SQRT1_2)) {
            const Sample sum = out[i] + dc + tone;
            out[i] = {convert(sum.real()), convert(sum.imag())};
        }
    }

    /// Through a windowed sinc, from the other's sample clock and carrier to ours.
    void hear(const Station& from, double gain, Tick first, int count, Sample* out) const
    {
        const double offset = from.carrier - carrier(rx);
        const long double time = first / static_cast<long double>(speed());
        const long double position = time * from.speed;
        const auto whole = static_cast<Tick>(position);
        std::array<Sample, piece + 2 * reach> sent;
        if (std::abs(offset) > rate_ / 2 ||
            !from.read(whole - reach + 1, count + 2 * reach, &sent[0])) {
            return;
        }
        std::array<Sample, piece> heard{};
        for (int tap = 0; tap < 2 * reach; ++tap) {
            const double x =
                M_PI * (tap - reach + 1 - static_cast<double>(position - whole)) + 1e-9;
            const float weight = gain * std::sin(x) / x * (0.54 + 0.46 * std::cos(x / reach));
            for (int i = 0; i < piece; ++i) {
                heard[i] += weight * sent[i + tap];
            }
        }
        Sample turn = std::polar<float>(1, 2 * M_PI * std::fmod(time * offset, 1.L));
        const Sample step = std::polar<float>(1, 2 * M_PI * offset / speed());
        for (int i = 0; i < count; ++i, turn *= step) {
            out[i] += heard[i] * turn;
        }
    }

    const int index_;
    const double noise_level_;
    std::minstd_rand random_{static_cast<unsigned>(index_ + 1)};
    std::vector<Sample> noise_;
    Station* air_ = nullptr;
    std::array<Stream, 2> streams_;
    int streams_made_ = 0;
    std::atomic<double> unplugged_at_ = HUGE_VAL;

    std::deque<std::pair<Tick, Tick>> held_;
    Tick taken_ = 0;
    Tick expected_ = 0;

    std::deque<std::pair<Tick, Tick>> waiting_;
    std::vector<Sample> unsent_;
    int bursts_ = 0;
    Tick next_ = 0;
    bool is_in_burst_ = false;
    bool is_late_ = false;
    std::mt19937 drops_{static_cast<unsigned>(index_)};
    Tick last_sound_ = 0;
    bool is_dropping_ = false;
    std::mutex mutex_;
    std::deque<int> reports_;
};

SoapySDR::KwargsList find(const Kwargs& args)
{
    const bool is_there = args.count("air") != 0 && args.count("absent") == 0;
    return is_there ? SoapySDR::KwargsList{args} : SoapySDR::KwargsList{};
}

/// SoapySDR calls it even if the driver that was named has found nothing.
SoapySDR::Device* make(const Kwargs& args)
{
    if (args.count("absent") != 0) {
        throw std::runtime_error("no device context found");
    }
    return new Radio(args);
}

const SoapySDR::Registry registry("model", find, make, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry as_pluto("plutosdr", find, make, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry as_lime("lime", find, make, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry as_bladerf("bladerf", find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
