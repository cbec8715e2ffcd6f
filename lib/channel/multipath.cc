// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/multipath.h>

#include "channel/carrier_states.h"
#include "channel/delay_lines.h"
#include "support/require.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/multipath.cc"
#include <hwy/foreach_target.h>

#include "support/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

/*
 * One receive antenna's samples: its noise, from `at` in its pair of rows, and each view
 * times its gain. `knots` has those gains at the first sample, and the next are
 * `knot_step` further. Of the `earlier + count` samples, the last `count` are written.
 */
void add_paths(const std::vector<delay_lines::view>& views,
               const sample* knots,
               size_t knot_step,
               const planes& noise,
               size_t antenna,
               size_t at,
               size_t earlier,
               size_t count,
               planes& sums,
               sample* output)
{
    constexpr size_t segment = path_gains::knot_samples;
    constexpr size_t vectors = segment / float_lanes;
    const floats ramp = hn::Iota(df, 0) * splat(1.0F / segment);
    for (size_t first = 0; first < earlier + count;
         first += segment, knots += knot_step) {
        complexes sum[vectors];
        for (size_t v = 0; v < vectors; ++v)
            sum[v] = complexes::load(noise, antenna, at + first + v * float_lanes);
        for (size_t term = 0; term < views.size(); ++term) {
            const complexes start = complexes::all(knots[term]);
            const complexes end = complexes::all(knots[term + knot_step]);
            const float* real = views[term].real + first;
            for (size_t v = 0; v < vectors; ++v, real += float_lanes) {
                const floats time = ramp + splat(static_cast<float>(v) / vectors);
                sum[v].add_product(
                    { hn::MulAdd(end.re - start.re, time, start.re),
                      hn::MulAdd(end.im - start.im, time, start.im) },
                    { hn::LoadU(df, real), hn::LoadU(df, real + views[term].stride) });
            }
        }
        for (size_t v = 0; v < vectors; ++v)
            sum[v].store(sums, 0, first + v * float_lanes);
    }
    for (size_t i = 0; i < count; i += float_lanes)
        complexes::load(sums, 0, earlier + i).store(output + i, count - i);
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(add_paths);

class multipath_channel::work
{
public:
    explicit work(const multipath_options& options)
        : gains(options),
          d_flat(options.flat),
          d_lines(options.paths, options.flat.tx_antennas),
          d_noise(2 * static_cast<size_t>(options.flat.rx_antennas), delay_lines::piece),
          d_sums(2, delay_lines::piece)
    {
        if (options.grid)
            states = std::make_unique<carrier_states>(options);
    }

    void set_noise_power(double power)
    {
        d_noise_power = static_cast<float>(power);
        d_has_noise = false;
    }

    // With no inputs, zeros follow.
    size_t process(const sample* const* inputs, size_t count, sample* const* outputs)
    {
        d_taken += inputs != nullptr ? count : 0;
        size_t written = 0;
        for (size_t read = 0; read < count;) {
            const size_t most =
                std::min<uint64_t>(delay_lines::piece - d_position % delay_lines::piece,
                                   gains.seek(d_position));
            const size_t added =
                std::min(count - read, most + d_lines.lookahead() - d_lines.waiting());
            d_lines.add(inputs, read, added);
            read += added;
            if (d_lines.waiting() <= d_lines.lookahead())
                break;
            const size_t size = d_lines.waiting() - d_lines.lookahead();
            write(size, outputs, written);
            written += size;
        }
        return written;
    }

    size_t held() const { return d_taken - d_position; }
    size_t zeros_for(size_t samples) const
    {
        return samples + d_lines.lookahead() - d_lines.waiting();
    }

    path_gains gains;
    std::unique_ptr<carrier_states> states;

private:
    void draw_noise(uint64_t first)
    {
        for (size_t row = 0; row < d_noise.rows(); row += 2) {
            const auto number = static_cast<uint32_t>(
                d_flat.noise_stream * constellation::max_antennas + row / 2);
            random_stream{ d_flat.seed, random_stream::purpose::noise, number }.normals(
                first, delay_lines::piece, d_noise_power, d_noise[row], d_noise[row + 1]);
        }
        d_has_noise = true;
    }

    // Sums start at a knot, so that a sample is worked out alike wherever a call begins.
    void write(size_t count, sample* const* outputs, size_t first)
    {
        const size_t at = d_position % delay_lines::piece;
        if (!d_has_noise || (at == 0 && d_noise_power > 0))
            draw_noise(d_position - at);
        const size_t earlier = at % path_gains::knot_samples;
        const std::vector<delay_lines::view>& views = d_lines.delayed(earlier, count);
        for (size_t r = 0; r < d_noise.rows() / 2; ++r)
            HWY_DYNAMIC_DISPATCH(add_paths)
        (views,
         gains.knot(d_position) + r * views.size(),
         gains.knot_step(),
         d_noise,
         r,
         at - earlier,
         earlier,
         count,
         d_sums,
         outputs[r] + first);
        d_lines.pass(count);
        d_position += count;
        if (states)
            states->advance(gains, d_position);
    }

    channel_options d_flat;
    delay_lines d_lines;
    planes d_noise;
    planes d_sums;
    float d_noise_power = 0;
    bool d_has_noise = false; // for the current piece
    uint64_t d_taken = 0;
    uint64_t d_position = 0;
};

multipath_channel::multipath_channel(const multipath_options& options)
    : d_options(options)
{
    using limits = multipath_options;
    const channel_options& flat = options.flat;
    const size_t links =
        static_cast<size_t>(
            in_range("tx_antennas", flat.tx_antennas, 1, constellation::max_antennas)) *
        in_range("rx_antennas", flat.rx_antennas, 1, constellation::max_antennas);
    in_range("the number of paths", options.paths.size(), 1, limits::max_paths);
    in_range("the paths times the pairs of antennas",
             links * options.paths.size(),
             1,
             1 << 16);
    in_range("hold", flat.hold, 1, max_hold);
    in_range("noise_stream", flat.noise_stream, 0, 65535);
    in_range("csi_error", flat.csi_error, 0, 1e6);
    require(flat.ranked_users == 1, "users cannot be ranked on a multipath channel");
    require(flat.line_of_sight.empty() || flat.line_of_sight.size() == links,
            "line_of_sight must have a value for each pair of antennas");
    for (const path& own : options.paths) {
        in_range("a path's delay, in samples,", own.delay, 0, limits::max_delay);
        in_range("a path's power", own.power, 0, 1e12);
        in_range("a path's Doppler, in cycles per sample,",
                 own.doppler,
                 -limits::max_doppler,
                 limits::max_doppler);
    }
    if (options.grid) {
        const auto length =
            static_cast<int64_t>(options.grid->checked().symbol_samples());
        require(flat.hold == 1 || flat.hold % length == 0,
                "hold must be 1, or a multiple of the grid's ",
                length,
                " samples per symbol, not ",
                flat.hold);
    }
    in_range("the Doppler, in cycles per sample,", flat.doppler, 0, limits::max_doppler);
    d_interference = expected_interference(d_options);
    restart();
}

multipath_channel::~multipath_channel() = default;

void multipath_channel::restart()
{
    d_work = std::make_unique<work>(d_options);
    set_snr_db(d_options.flat.snr_db);
}

double multipath_channel::noise_power() const
{
    return std::pow(10.0, -d_options.flat.snr_db / 10);
}

void multipath_channel::set_snr_db(double snr_db)
{
    require(snr_db >= -200, "snr_db must be -200 or more, not ", snr_db);
    d_options.flat.snr_db = snr_db;
    d_work->set_noise_power(noise_power());
}

void multipath_channel::set_doppler(double doppler)
{
    d_options.flat.doppler = in_range(
        "the Doppler, in cycles per sample,", doppler, 0, multipath_options::max_doppler);
    d_work->gains.set_doppler(doppler);
    d_interference = expected_interference(d_options);
}

size_t multipath_channel::process(const sample* const* inputs,
                                  size_t count,
                                  sample* const* outputs)
{
    return d_work->process(inputs, count, outputs);
}

size_t multipath_channel::held() const { return d_work->held(); }

size_t multipath_channel::flush(sample* const* outputs, size_t room)
{
    const size_t count = std::min(room, held());
    return count == 0 ? 0 : d_work->process(nullptr, d_work->zeros_for(count), outputs);
}

size_t multipath_channel::states_ready() const
{
    return d_work->states ? d_work->states->ready() : 0;
}

void multipath_channel::take_states(sample* states, size_t count)
{
    if (count != 0)
        d_work->states->take(states, count);
}

} // namespace gr::noma
#endif
