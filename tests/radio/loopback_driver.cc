// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR device whose receiver hears its transmitter. Arguments: channels=N, and
// overflow_at=SAMPLE to lose a thousand samples there, as a slow host would.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <chrono>
#include <complex>
#include <condition_variable>
#include <deque>
#include <mutex>

namespace {

using sample = std::complex<float>;

size_t argument(const SoapySDR::Kwargs& arguments, const char* name, size_t otherwise)
{
    return arguments.count(name) != 0 ? std::stoul(arguments.at(name)) : otherwise;
}

class loopback : public SoapySDR::Device
{
public:
    explicit loopback(const SoapySDR::Kwargs& arguments)
        : d_channels(argument(arguments, "channels", 1)),
          d_overflow_at(argument(arguments, "overflow_at", SIZE_MAX))
    {
    }

    size_t getNumChannels(int) const override { return d_channels.size(); }
    SoapySDR::RangeList getSampleRateRange(int, size_t) const override
    {
        return { { 1e3, 1e8 } };
    }
    void setSampleRate(int, size_t, double rate) override { d_rate = rate; }
    double getSampleRate(int, size_t) const override { return d_rate; }
    void setFrequency(int, size_t, double frequency, const SoapySDR::Kwargs&) override
    {
        d_frequency = frequency;
    }
    double getFrequency(int, size_t) const override { return d_frequency; }
    SoapySDR::Range getGainRange(int, size_t) const override { return { -100, 100 }; }
    void setGain(int direction, size_t, double db) override
    {
        d_gains[direction] = std::pow(10.0F, static_cast<float>(db) / 20);
    }

    SoapySDR::Stream* setupStream(int direction,
                                  const std::string&,
                                  const std::vector<size_t>&,
                                  const SoapySDR::Kwargs&) override
    {
        return reinterpret_cast<SoapySDR::Stream*>(&d_gains[direction]);
    }

    int writeStream(SoapySDR::Stream*,
                    const void* const* buffers,
                    size_t count,
                    int&,
                    long long,
                    long timeout_us) override
    {
        std::unique_lock lock(d_mutex);
        if (!d_changed.wait_for(lock, std::chrono::microseconds(timeout_us), [&] {
                return d_channels[0].size() < 100000;
            }))
            return 0;
        for (size_t c = 0; c < d_channels.size(); ++c) {
            const auto* from = static_cast<const sample*>(buffers[c]);
            d_channels[c].insert(d_channels[c].end(), from, from + count);
        }
        d_changed.notify_all();
        return static_cast<int>(count);
    }

    int readStream(SoapySDR::Stream*,
                   void* const* buffers,
                   size_t room,
                   int&,
                   long long&,
                   long) override
    {
        constexpr size_t lost = 1000;
        std::unique_lock lock(d_mutex);
        const bool overflows = d_position == d_overflow_at;
        if (!d_changed.wait_for(lock, std::chrono::milliseconds(20), [&] {
                return d_channels[0].size() > (overflows ? lost : 0);
            }))
            return SOAPY_SDR_TIMEOUT;
        const size_t short_read = 1 + d_position * 7919 % 5000;
        const size_t count = overflows ? lost
                                       : std::min({ room,
                                                    short_read,
                                                    d_channels[0].size(),
                                                    d_overflow_at - d_position });
        for (size_t c = 0; c < d_channels.size(); ++c) {
            const auto end = d_channels[c].begin() + static_cast<ptrdiff_t>(count);
            if (!overflows)
                std::transform(d_channels[c].begin(),
                               end,
                               static_cast<sample*>(buffers[c]),
                               [&](sample s) { return s * d_gains[0] * d_gains[1]; });
            d_channels[c].erase(d_channels[c].begin(), end);
        }
        d_position += count;
        d_changed.notify_all();
        return overflows ? SOAPY_SDR_OVERFLOW : static_cast<int>(count);
    }

private:
    std::mutex d_mutex;
    std::condition_variable d_changed;
    std::vector<std::deque<sample>> d_channels;
    size_t d_overflow_at;
    size_t d_position = 0;
    double d_rate = 1e6;
    double d_frequency = 0;
    float d_gains[2] = { 1, 1 };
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
