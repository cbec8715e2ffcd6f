// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/demodulator.h"
#include "burst/ofdm_reader.h"
#include "support/require.h"
#include "support/vectors.h"

#include <cmath>
#include <cstring>

namespace gr::noma {

using namespace burst;

// The search goes on through each payload, so that a burst which has lost samples cannot
// hide the start of the next. Places are in d_samples, which slides along the stream.
class burst_receiver::work
{
public:
    //! \param sps the preamble's samples per symbol
    work(const burst_format& format, size_t rx, size_t sps, std::unique_ptr<reader> own)
        : d_format(format),
          d_sps(sps),
          d_search(sps, format.ofdm_frame != nullptr),
          d_reader(std::move(own)),
          d_capacity(2 * (d_reader->lead() + d_reader->length()) +
                     2 * preamble_search::most_places * d_search.step()),
          d_samples(2 * rx, d_capacity),
          d_next(d_reader->lead()),
          d_filled(first_sample())
    {
    }

    size_t push(const sample* const* inputs, size_t count)
    {
        if (d_filled == d_capacity)
            slide();
        count = d_has_ended ? 0 : std::min(count, d_capacity - d_filled);
        for (size_t row = 0; row < d_samples.rows(); row += 2)
            split_usable(inputs[row / 2],
                         count,
                         d_samples[row] + d_filled,
                         d_samples[row + 1] + d_filled);
        d_filled += count;
        return count;
    }

    const received_burst* next()
    {
        while (true) {
            if (!d_header && !find_header())
                return nullptr;
            if (d_next + d_reader->length() <= d_filled)
                break;
            if (!d_has_ended)
                return nullptr;
            ++counts.lost; // cut short by the end, perhaps with a shorter one inside it
            skip_head();
        }
        const size_t own = d_reader->read_payload(d_samples, d_next, d_burst);
        d_burst.sequence = d_header ? d_header->sequence : 0;
        d_burst.start = d_origin + d_next - std::min(d_origin + d_next, first_sample());
        ++counts.found;
        counts.snr_db = -10 * std::log10(d_burst.noise_power);
        counts.carrier_offset = d_burst.carrier_offset;
        counts.is_inverted = d_reader->is_inverted();
        d_header.reset();
        d_next += own;
        return &d_burst;
    }

    // Filters on the way keep a stream's last samples, which are a burst's closing
    // silence.
    void end_stream()
    {
        constexpr size_t most_kept = 64;
        const std::array<sample, most_kept> zeros{};
        std::array<const sample*, constellation::max_antennas> silence{};
        silence.fill(zeros.data());
        const size_t taken = push(silence.data(), most_kept);
        push(silence.data(), most_kept - taken); // after a slide, if it was full
        d_has_ended = true;
    }

    void restart()
    {
        counts.lost += d_header ? 1 : 0;
        d_header.reset();
        d_samples = planes(d_samples.rows(), d_capacity);
        d_origin = 0;
        d_next = d_reader->lead();
        d_filled = first_sample();
        d_wary_until = 0;
        d_has_ended = false;
    }

    burst_counts counts;

private:
    // Where a stream's first sample goes. Zeros come before it.
    uint64_t first_sample() const { return d_reader->lead() + d_search.doubt(); }

    void slide()
    {
        const size_t dropped = d_next - d_reader->lead();
        for (size_t row = 0; row < d_samples.rows(); ++row)
            std::memmove(d_samples[row],
                         d_samples[row] + dropped,
                         (d_filled - dropped) * sizeof(float));
        d_origin += dropped;
        d_next -= dropped;
        d_filled -= dropped;
    }

    void skip_head()
    {
        d_header.reset();
        d_next += preamble_symbols * d_sps;
    }

    bool is_ours(const burst_header& header)
    {
        const burst_format& format = d_format;
        const bool is_same_link = header.version == version_of(format) &&
                                  header.system == format.system &&
                                  header.tx_antennas == format.tx_antennas &&
                                  header.fingerprint == format.fingerprint;
        if (is_same_link && header.slot != format.slot)
            return false;
        if (!is_same_link ||
            header.payload_symbols != static_cast<uint32_t>(format.payload_symbols)) {
            ++counts.foreign;
            counts.last_foreign = header;
            return false;
        }
        if (d_last_sequence && header.sequence > *d_last_sequence)
            counts.lost += header.sequence - *d_last_sequence - 1;
        d_last_sequence = header.sequence;
        return true;
    }

    // Leaves d_next at the burst whose header it has read, or where the samples ran out.
    bool find_header()
    {
        const size_t reach = d_search.reach() + d_reader->head_length();
        const size_t step = d_search.step();
        while (d_next + reach + step <= d_filled) {
            size_t places = std::min(preamble_search::most_places,
                                     (d_filled - reach - d_next) / step);
            const bool is_wary = d_origin + d_next < d_wary_until;
            if (is_wary)
                places = std::min(places, div_up(d_wary_until - d_origin - d_next, step));
            const auto [found, next] =
                d_search.find(d_samples, d_next, places, is_wary ? d_wary_strength : 0);
            d_next = next;
            if (!found)
                continue;
            d_header = d_reader->read_header(d_samples, *found);
            if (!d_header)
                continue;
            d_next = found->at;
            const size_t least_sps = d_header->version == ofdm_version ? 1 : d_sps;
            d_wary_until = d_origin + d_next + d_header->payload_symbols * least_sps;
            d_wary_strength = found->strength / 2;
            if (is_ours(*d_header))
                return true;
            skip_head();
        }
        return false;
    }

    burst_format d_format;
    size_t d_sps;
    preamble_search d_search;
    std::unique_ptr<reader> d_reader;
    size_t d_capacity;
    planes d_samples;
    uint64_t d_origin = 0;
    size_t d_next;
    size_t d_filled;
    // A payload resembles a preamble more often than noise does. Up to this sample of the
    // stream, a sighting must be half as strong as that of the payload's own preamble.
    uint64_t d_wary_until = 0;
    float d_wary_strength = 0;
    bool d_has_ended = false;
    std::optional<burst_header> d_header; // of the burst at d_next
    std::optional<uint32_t> d_last_sequence;
    received_burst d_burst;
};

burst_receiver::burst_receiver(const burst_format& format, int rx_antennas)
{
    const size_t rx =
        in_range("rx_antennas", rx_antennas, 1, constellation::max_antennas);
    if (format.ofdm_frame) {
        d_work = std::make_unique<work>(
            format, rx, ofdm_layout::sps, std::make_unique<ofdm_reader>(format, rx));
        return;
    }
    const layout shape(format);
    in_range("a burst's samples, over all antennas,",
             shape.symbols * shape.sps * rx,
             1,
             1 << 25);
    in_range("a burst's channel gains",
             shape.payload / hold_of(format.payload_symbols) * rx * shape.tx,
             1,
             1 << 26);
    d_work = std::make_unique<work>(
        format, rx, shape.sps, std::make_unique<demodulator>(shape, rx));
}

burst_receiver::~burst_receiver() = default;

int burst_receiver::hold_of(int payload_symbols)
{
    int hold = 64;
    while (payload_symbols % hold != 0)
        --hold;
    return hold;
}

int burst_receiver::hold_for(const burst_format& format)
{
    return format.ofdm_frame ? 1 : hold_of(format.payload_symbols);
}

size_t burst_receiver::push(const sample* const* inputs, size_t count)
{
    return d_work->push(inputs, count);
}
const received_burst* burst_receiver::next() { return d_work->next(); }
void burst_receiver::end_stream() { d_work->end_stream(); }
void burst_receiver::restart() { d_work->restart(); }
const burst_counts& burst_receiver::counts() const { return d_work->counts; }

} // namespace gr::noma
