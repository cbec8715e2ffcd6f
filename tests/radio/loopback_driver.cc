// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR device whose receiver hears its transmitter, with the habits of real ones:
// it queues deeply and drops the queue on stop, plays by its own clock, rounds its
// settings, keeps a high transmit gain, and starts with automatic gain, which ignores any
// that is set.
//
// Arguments:
//   channels=N      queue=SAMPLES   as deep as a HackRF's by default
//   speed=TIMES     how much faster than real time its clock runs
//   noise_db=DB     the noise in a sample, against full scale, before the receive gain
//   seed=N          of that noise, which otherwise differs each time
//   offset=CYCLES   the carrier offset, for each sample
//   overflow_at=N   loses a thousand received samples there, as a slow host would
//   air=PATH        gets what left the antennas, interleaved, less the runs of silence
//
// So that a busy host fails no test, its clock pauses where a radio would run dry or
// over.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <array>
#include <chrono>
#include <complex>
#include <deque>
#include <fstream>
#include <mutex>
#include <random>
#include <thread>
#include <utility>

namespace {

using sample = std::complex<float>;
using host_clock = std::chrono::steady_clock;

constexpr double master_clock = 120e6;
constexpr double frequency_step = 1000;
constexpr double automatic_gain_db = 30;
constexpr size_t receive_buffer = 1 << 18;
constexpr size_t lost_in_overflow = 1000;
constexpr size_t longest_silence = 1000;

double argument(const SoapySDR::Kwargs& arguments, const char* name, double otherwise)
{
    return arguments.count(name) != 0 ? std::stod(arguments.at(name)) : otherwise;
}

float amplitude(double db) { return static_cast<float>(std::pow(10, db / 20)); }

class loopback : public SoapySDR::Device
{
public:
    explicit loopback(const SoapySDR::Kwargs& arguments)
        : d_channels(static_cast<size_t>(argument(arguments, "channels", 1))),
          d_depth(static_cast<size_t>(argument(arguments, "queue", 15 * 131072))),
          d_overflow_at(static_cast<size_t>(argument(arguments, "overflow_at", 1e18))),
          d_speed(argument(arguments, "speed", 1)),
          d_offset(argument(arguments, "offset", 0)),
          d_has_noise(arguments.count("noise_db") != 0),
          d_noise(0, amplitude(argument(arguments, "noise_db", 0) - 10 * std::log10(2))),
          d_random(std::random_device()())
    {
        if (arguments.count("seed") != 0)
            d_random.seed(std::stoul(arguments.at("seed")));
        if (arguments.count("air") != 0)
            d_air.open(arguments.at("air"), std::ios::binary | std::ios::app);
    }

    size_t getNumChannels(int) const override { return d_channels; }

    SoapySDR::RangeList getSampleRateRange(int, size_t) const override
    {
        return { { 225e3, 300e3 }, { 900e3, 20e6 } };
    }
    void setSampleRate(int, size_t, double rate) override
    {
        d_rate = master_clock / std::round(master_clock / rate);
    }
    double getSampleRate(int, size_t) const override { return d_rate; }

    SoapySDR::RangeList getFrequencyRange(int, size_t) const override
    {
        return { { 30e6, 3.8e9 } };
    }
    void setFrequency(int, size_t, double frequency, const SoapySDR::Kwargs&) override
    {
        d_frequency = std::round(std::clamp(frequency, 30e6, 3.8e9) / frequency_step) *
                      frequency_step;
    }
    double getFrequency(int, size_t) const override { return d_frequency; }

    std::vector<std::string> listAntennas(int direction, size_t) const override
    {
        return { direction == SOAPY_SDR_TX ? "TX" : "RX" };
    }
    std::string getAntenna(int direction, size_t channel) const override
    {
        return listAntennas(direction, channel)[0];
    }

    bool hasGainMode(int direction, size_t) const override
    {
        return direction == SOAPY_SDR_RX;
    }
    void setGainMode(int, size_t, bool is_automatic) override
    {
        d_is_automatic = is_automatic;
    }
    bool getGainMode(int, size_t) const override { return d_is_automatic; }
    SoapySDR::Range getGainRange(int direction, size_t) const override
    {
        return direction == SOAPY_SDR_TX ? SoapySDR::Range(-60, 0)
                                         : SoapySDR::Range(-20, 40);
    }
    void setGain(int direction, size_t, double db) override
    {
        if (direction == SOAPY_SDR_TX || !d_is_automatic)
            d_gains[direction] = std::round(4 * db) / 4;
    }
    double getGain(int direction, size_t) const override { return d_gains[direction]; }

    SoapySDR::Stream* setupStream(int direction,
                                  const std::string&,
                                  const std::vector<size_t>& channels,
                                  const SoapySDR::Kwargs&) override
    {
        d_streams[direction].channels = channels.size();
        return reinterpret_cast<SoapySDR::Stream*>(&d_streams[direction]);
    }
    size_t getStreamMTU(SoapySDR::Stream*) const override { return 16384; }

    int activateStream(SoapySDR::Stream* handle, int, long long, size_t) override
    {
        const std::lock_guard lock(d_mutex);
        play();
        reinterpret_cast<stream*>(handle)->is_active = true;
        return 0;
    }

    int deactivateStream(SoapySDR::Stream* handle, int, long long) override
    {
        const std::lock_guard lock(d_mutex);
        play();
        *reinterpret_cast<stream*>(handle) = {};
        d_air.flush();
        return 0;
    }

    int writeStream(SoapySDR::Stream*,
                    const void* const* buffers,
                    size_t count,
                    int&,
                    long long,
                    long) override
    {
        stream& out = d_streams[SOAPY_SDR_TX];
        std::unique_lock lock(d_mutex);
        play();
        count = std::min(count, d_depth - out.samples.size() / d_channels);
        for (size_t i = 0; i < count; ++i)
            for (size_t c = 0; c < d_channels; ++c)
                out.samples.push_back(
                    c < out.channels ? static_cast<const sample*>(buffers[c])[i] : 0);
        lock.unlock();
        if (count < 1000)
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        return static_cast<int>(count);
    }

    int readStream(SoapySDR::Stream*,
                   void* const* buffers,
                   size_t room,
                   int&,
                   long long&,
                   long) override
    {
        stream& in = d_streams[SOAPY_SDR_RX];
        std::unique_lock lock(d_mutex);
        play();
        const size_t ready = in.samples.size() / d_channels;
        if (ready < lost_in_overflow) {
            lock.unlock();
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
            return SOAPY_SDR_TIMEOUT;
        }
        const bool overflows = d_position == d_overflow_at;
        const size_t short_read = 1 + d_position * 7919 % 15000;
        const size_t count =
            overflows ? lost_in_overflow
                      : std::min({ room, short_read, ready, d_overflow_at - d_position });
        for (size_t i = 0; i < count && !overflows; ++i)
            for (size_t c = 0; c < in.channels; ++c)
                static_cast<sample*>(buffers[c])[i] = in.samples[i * d_channels + c];
        in.drop(count * d_channels);
        d_position += count;
        return overflows ? SOAPY_SDR_OVERFLOW : static_cast<int>(count);
    }

private:
    struct stream {
        bool is_active = false;
        size_t channels = 0;
        std::deque<sample> samples; // every channel's, interleaved

        void drop(size_t count)
        {
            samples.erase(samples.begin(),
                          samples.begin() + static_cast<ptrdiff_t>(count));
        }
    };

    // Moves what the clock allows from the transmitter's queue to the receiver's buffer.
    void play()
    {
        stream& out = d_streams[SOAPY_SDR_TX];
        const stream& in = d_streams[SOAPY_SDR_RX];
        const host_clock::time_point now = host_clock::now();
        const std::chrono::duration<double> passed =
            now - std::exchange(d_last_played, now);
        auto count = static_cast<size_t>(passed.count() * d_rate * d_speed);
        if (out.is_active)
            count = std::min(count, out.samples.size() / d_channels);
        if (in.is_active)
            count = std::min(count, receive_buffer - in.samples.size() / d_channels);
        if (!out.is_active && !in.is_active)
            return;
        std::vector<sample> air(count * d_channels);
        if (out.is_active) {
            std::copy_n(out.samples.begin(), air.size(), air.begin());
            out.drop(air.size());
            record(air);
        }
        if (in.is_active)
            hear(air);
    }

    void record(const std::vector<sample>& air)
    {
        for (size_t i = 0; i < air.size() && d_air.is_open(); i += d_channels) {
            const bool is_silent = std::all_of(
                &air[i], &air[i] + d_channels, [](sample s) { return s == sample(0); });
            d_silence = is_silent ? d_silence + 1 : 0;
            if (d_silence <= longest_silence)
                d_air.write(reinterpret_cast<const char*>(&air[i]),
                            static_cast<std::streamsize>(d_channels * sizeof(sample)));
        }
    }

    // Automatic gain holds a fixed level here. Any other can clip the converter.
    void hear(const std::vector<sample>& air)
    {
        const float sending = amplitude(d_gains[SOAPY_SDR_TX]);
        const float hearing = d_is_automatic ? 1 : amplitude(d_gains[SOAPY_SDR_RX]);
        const std::complex<double> step = std::polar(1.0, 2 * M_PI * d_offset);
        for (size_t i = 0; i < air.size(); ++i) {
            if (i % d_channels == 0)
                d_carrier *= step;
            sample value = air[i] * sample(d_carrier) * sending;
            if (d_has_noise)
                value += sample(d_noise(d_random), d_noise(d_random));
            value *= hearing;
            d_streams[SOAPY_SDR_RX].samples.emplace_back(
                std::clamp(value.real(), -1.F, 1.F), std::clamp(value.imag(), -1.F, 1.F));
        }
    }

    size_t d_channels;
    size_t d_depth;
    size_t d_overflow_at;
    double d_speed;
    double d_offset;
    bool d_has_noise;
    std::normal_distribution<float> d_noise;
    std::mt19937 d_random;
    std::ofstream d_air;

    double d_rate = 1e6;
    double d_frequency = 0;
    std::array<double, 2> d_gains{ -1, automatic_gain_db }; // by direction
    bool d_is_automatic = true;

    std::mutex d_mutex;
    std::array<stream, 2> d_streams;
    host_clock::time_point d_last_played = host_clock::now();
    std::complex<double> d_carrier = 1;
    size_t d_position = 0;
    size_t d_silence = 0;
};

const SoapySDR::Registry registration(
    "nomaloop",
    [](const SoapySDR::Kwargs& arguments) {
        const bool is_named =
            arguments.count("driver") != 0 && arguments.at("driver") == "nomaloop";
        return is_named ? SoapySDR::KwargsList{ arguments } : SoapySDR::KwargsList{};
    },
    [](const SoapySDR::Kwargs& arguments) -> SoapySDR::Device* {
        return new loopback(arguments);
    },
    SOAPY_SDR_ABI_VERSION);

} // namespace
