// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/channel.h>

#include "channel/antenna_job.h"
#include "channel/fading.h"
#include "support/require.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/channel.cc"
#include <hwy/foreach_target.h>

#include "support/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

// Splits `count` samples into a pair of rows.
void split_samples(const sample* from, size_t count, planes& to, size_t pair)
{
    for (size_t i = 0; i < count; i += float_lanes)
        complexes::load(from + i, count - i).store(to, pair, i);
}

namespace {

// Vectors at once, so that each gain is fetched seldom and the sums do not wait.
template <size_t Vectors, class Gain, class Input>
HWY_INLINE void add_vectors(const antenna_job& job,
                            size_t first,
                            const Gain& gain_at,
                            const Input& input_at)
{
    complexes sums[Vectors];
    for (size_t v = 0, i = first; v < Vectors; ++v, i += float_lanes)
        sums[v] = complexes::load(job.noise, 0, i);
    for (size_t t = 0; t < job.tx; ++t)
        for (size_t v = 0, i = first; v < Vectors; ++v, i += float_lanes)
            sums[v].add_product(gain_at(t, i), input_at(t, i));
    for (size_t v = 0, i = first; v < Vectors; ++v, i += float_lanes)
        sums[v].store(job.output + i, Vectors > 1 ? float_lanes : job.count - i);
}

template <class Gain>
HWY_INLINE void add_with(antenna_job job, const Gain& gain_at)
{
    if (job.tx == 1) {
        const auto only = [&](size_t /*antenna*/, size_t i) HWY_ATTR {
            return complexes::load(job.only_input + i, job.count - i);
        };
        for (size_t i = 0; i < job.count; i += float_lanes)
            add_vectors<1>(job, i, gain_at, only);
        return;
    }
    const auto split = [&](size_t t, size_t i)
                           HWY_ATTR { return complexes::load(job.inputs, t, i); };
    size_t i = 0;
    for (; i + 4 * float_lanes <= job.count; i += 4 * float_lanes)
        add_vectors<4>(job, i, gain_at, split);
    for (; i < job.count; i += float_lanes)
        add_vectors<1>(job, i, gain_at, split);
}

} // namespace

void add_signal(antenna_job job)
{
    if (job.held != nullptr)
        add_with(job, [&](size_t t, size_t /*symbol*/) HWY_ATTR {
            return complexes::all(job.held[t]);
        });
    else
        add_with(job, [&](size_t t, size_t i) HWY_ATTR {
            return complexes::load(job.gains, t, i);
        });
}

// Writes `count` matrices of `links` entries, from `draw` on.
void write_states(
    const planes& draws, size_t links, size_t draw, size_t count, sample* states)
{
    const rows_view rows = draws.from(0, draw);
    size_t i = 0;
    for (; links == 1 && i + float_lanes <= count; i += float_lanes)
        complexes::load(rows, 0, i).store(states + i, float_lanes);
    for (; links == 2 && i + float_lanes <= count; i += float_lanes) {
        const complexes a = complexes::load(rows, 0, i);
        const complexes b = complexes::load(rows, 1, i);
        hn::StoreInterleaved4(
            a.re, a.im, b.re, b.im, df, reinterpret_cast<float*>(states + 2 * i));
    }
    const size_t stride = draws.stride();
    for (; i < count; ++i) {
        const float* from = draws[0] + draw + i;
        for (size_t link = 0; link < links; ++link, from += 2 * stride)
            states[i * links + link] = { from[0], from[stride] };
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(split_samples);
HWY_EXPORT(add_signal);
HWY_EXPORT(write_states);

struct channel::workspace {
    static constexpr size_t chunk = 256;

    workspace(size_t tx, size_t rx)
        : inputs(2 * tx, chunk), noise(2 * rx, chunk), held(rx * tx), amplitudes(tx, 1)
    {
    }

    planes inputs;
    planes noise;
    bool has_noise = false;        // for the current chunk
    std::vector<sample> held;      // the current H, when hold is above 1
    std::vector<float> amplitudes; // of tx_gains_db
    planes errors{ 2, chunk };
    uint64_t error_page = ~uint64_t{ 0 };

    // `first` counts the entries of all states since the start.
    void add_errors(const channel_options& options,
                    uint64_t first,
                    size_t count,
                    sample* states)
    {
        const random_stream stream{ options.seed,
                                    random_stream::purpose::csi_error,
                                    static_cast<uint32_t>(options.rank) };
        for (uint64_t entry = first; entry < first + count; ++entry) {
            if (entry / chunk != error_page) {
                error_page = entry / chunk;
                stream.normals(error_page * chunk,
                               chunk,
                               static_cast<float>(options.csi_error),
                               errors[0],
                               errors[1]);
            }
            *states++ += amplitudes[entry % amplitudes.size()] *
                         sample(errors[0][entry % chunk], errors[1][entry % chunk]);
        }
    }
};

channel::channel(const channel_options& options) : d_options(options)
{
    in_range("tx_antennas", options.tx_antennas, 1, constellation::max_antennas);
    in_range("rx_antennas", options.rx_antennas, 1, constellation::max_antennas);
    in_range("hold", options.hold, 1, max_hold);
    in_range("ranked_users",
             options.ranked_users,
             1,
             options.tx_antennas == 1 ? constellation::max_users : 1);
    in_range("rank", options.rank, 1, options.ranked_users);
    in_range("noise_stream", options.noise_stream, 0, 65535);
    in_range("csi_error", options.csi_error, 0, 1e6);
    restart();
    set_snr_db(options.snr_db);
}

void channel::restart()
{
    d_position = 0;
    d_fading = std::make_unique<fading>(d_options);
    d_work = std::make_unique<workspace>(d_options.tx_antennas, d_options.rx_antennas);
    std::transform(d_options.tx_gains_db.begin(),
                   d_options.tx_gains_db.end(),
                   d_work->amplitudes.begin(),
                   amplitude_of);
}

channel::~channel() = default;

double channel::noise_power() const { return std::pow(10.0, -d_options.snr_db / 10); }

void channel::set_snr_db(double snr_db)
{
    require(snr_db >= -200, "snr_db must be -200 or more, not ", snr_db);
    d_options.snr_db = snr_db;
    d_work->has_noise = false;
}

void channel::set_k_factor(double k_factor)
{
    d_fading->set_law(k_factor, d_options.doppler, holds_in(d_position, d_options.hold));
    d_options.k_factor = k_factor;
}

void channel::set_doppler(double doppler)
{
    d_fading->set_law(d_options.k_factor, doppler, holds_in(d_position, d_options.hold));
    d_options.doppler = doppler;
}

bool channel::keep_steady()
{
    d_fading->keep_steady();
    return d_fading->would_scramble();
}

void channel::draw(size_t count, sample* matrices)
{
    if (d_position != 0)
        restart();
    const size_t links =
        static_cast<size_t>(d_options.rx_antennas) * d_options.tx_antennas;
    for (size_t done = 0, size = 0; done < count; done += size) {
        const size_t first = d_fading->seek(done);
        size = std::min(count - done, d_fading->size() - first);
        HWY_DYNAMIC_DISPATCH(write_states)
        (d_fading->draws(), links, first, size, matrices + done * links);
    }
    restart();
}

void channel::process(const sample* const* inputs,
                      size_t count,
                      sample* const* outputs,
                      sample* states)
{
    const size_t tx = d_options.tx_antennas;
    const size_t rx = d_options.rx_antennas;
    const uint64_t hold = d_options.hold;
    const auto power = static_cast<float>(noise_power());
    workspace& work = *d_work;
    for (size_t done = 0, size = 0; done < count; done += size, d_position += size) {
        const size_t at = d_position % workspace::chunk;
        for (size_t r = 0; r < rx && (at == 0 || !work.has_noise); ++r) {
            const auto number = static_cast<uint32_t>(
                (d_options.noise_stream * constellation::max_users + d_options.rank) *
                    constellation::max_antennas +
                r);
            random_stream{ d_options.seed, random_stream::purpose::noise, number }
                .normals(d_position - at,
                         workspace::chunk,
                         power,
                         work.noise[2 * r],
                         work.noise[2 * r + 1]);
        }
        work.has_noise = true;

        size = std::min(count - done, workspace::chunk - at);
        const uint64_t phase = d_position % hold;
        const size_t draw = phase == 0 ? d_fading->seek(d_position / hold) : 0;
        size =
            std::min<uint64_t>(size, hold == 1 ? d_fading->size() - draw : hold - phase);
        const planes& draws = d_fading->draws();
        if (hold > 1 && phase == 0)
            HWY_DYNAMIC_DISPATCH(write_states)(draws, rx * tx, draw, 1, work.held.data());
        if (states != nullptr && phase == 0) {
            const size_t matrices = hold == 1 ? size : 1;
            HWY_DYNAMIC_DISPATCH(write_states)(draws, rx * tx, draw, matrices, states);
            if (d_options.csi_error > 0)
                work.add_errors(
                    d_options, d_position / hold * rx * tx, matrices * rx * tx, states);
            states += matrices * rx * tx;
        }

        for (size_t t = 0; t < tx && tx > 1; ++t)
            HWY_DYNAMIC_DISPATCH(split_samples)(inputs[t] + done, size, work.inputs, t);
        for (size_t r = 0; r < rx; ++r) {
            const antenna_job job{ size,
                                   tx,
                                   inputs[0] + done,
                                   work.inputs.from(0, 0),
                                   hold == 1 ? nullptr : &work.held[r * tx],
                                   draws.from(2 * r * tx, draw),
                                   work.noise.from(2 * r, at),
                                   outputs[r] + done };
            HWY_DYNAMIC_DISPATCH(add_signal)(job);
        }
    }
}

} // namespace gr::noma
#endif
