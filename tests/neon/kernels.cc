// SPDX-License-Identifier: GPL-3.0-or-later
// A new kernel gets a function here. `.ci/neon` fails if a public header is left out.
#include "record.h"

#include <gnuradio/noma/burst.h>
#include <gnuradio/noma/channel.h>
#include <gnuradio/noma/codes/code.h>
#include <gnuradio/noma/codes/composite.h>
#include <gnuradio/noma/codes/decoder.h>
#include <gnuradio/noma/constellation.h>
#include <gnuradio/noma/detector.h>
#include <gnuradio/noma/estimator.h>
#include <gnuradio/noma/ldpc/code.h>
#include <gnuradio/noma/ldpc/decoder.h>
#include <gnuradio/noma/ldpc/encoder.h>
#include <gnuradio/noma/mapper.h>
#include <gnuradio/noma/multipath.h>
#include <gnuradio/noma/ofdm/layout.h>
#include <gnuradio/noma/ofdm/modem.h>
#include <gnuradio/noma/packets.h>
#include <gnuradio/noma/polar/code.h>
#include <gnuradio/noma/random.h>
#include <gnuradio/noma/turbo/code.h>
#include <gnuradio/noma/uplink.h>

#include "support/compare.h"

#include <algorithm>
#include <numeric>
#include <random>

using namespace gr::noma;

namespace {

constexpr double equal = 0;
constexpr double rounding = 1e-4;

using bits = std::vector<uint8_t>;
using records = std::vector<record>;

// Only the engine, whose numbers the standard fixes. Its distributions may differ.
std::mt19937 engine(1);

bits random_bits(size_t count)
{
    bits values(count);
    std::generate(values.begin(), values.end(), [] { return engine() & 1U; });
    return values;
}

// Roughly normal, and exact in floats.
float noise()
{
    int sum = 0;
    for (int i = 0; i < 3; ++i)
        sum += static_cast<int>(engine() % 2001) - 1000;
    return static_cast<float>(sum) / 1024;
}

template <class T>
record recorded(const std::string& name, double tolerance, const std::vector<T>& values)
{
    return { name, tolerance, { values.begin(), values.end() } };
}

record
recorded(const std::string& name, double tolerance, const std::vector<sample>& values)
{
    const auto* parts = reinterpret_cast<const float*>(values.data());
    return { name, tolerance, { parts, parts + 2 * values.size() } };
}

// A row of samples for each antenna.
struct streams {
    streams(size_t antennas, size_t length) : values(antennas * length), length(length)
    {
        for (size_t a = 0; a < antennas; ++a)
            rows.push_back(&values[a * length]);
    }
    std::vector<sample> values;
    std::vector<sample*> rows;
    size_t length;
};

struct reception {
    streams samples;
    std::vector<sample> states;
};

reception propagate(const streams& sent, channel_options options)
{
    options.tx_antennas = static_cast<int>(sent.rows.size());
    const size_t links = sent.rows.size() * options.rx_antennas;
    reception heard{ streams(options.rx_antennas, sent.length),
                     std::vector<sample>(holds_in(sent.length, options.hold) * links) };
    channel(options).process(
        sent.rows.data(), sent.length, heard.samples.rows.data(), heard.states.data());
    return heard;
}

channel_options fading(int rx_antennas, double snr_db, int64_t hold = 1)
{
    channel_options options;
    options.rx_antennas = rx_antennas;
    options.snr_db = snr_db;
    options.hold = hold;
    return options;
}

// Rate 1/2, with a staircase of parity.
ldpc::code::sptr make_code(int size, int rows)
{
    std::vector<ldpc::circulant> circulants;
    for (int row = 0; row < rows; ++row) {
        for (const int step : { 0, 1, 3, 7 })
            circulants.push_back(
                { row, (row + step) % rows, static_cast<int>(engine() % size) });
        circulants.push_back({ row, rows + row, 0 });
        if (row > 0)
            circulants.push_back({ row, rows + row - 1, 0 });
    }
    std::vector<int> sent(2 * rows * size);
    std::iota(sent.begin(), sent.end(), 0);
    return std::make_shared<ldpc::code>(size, rows, 2 * rows, circulants, sent);
}

bits encoded(const codes::code::sptr& code, size_t frames)
{
    bits words(frames * code->n());
    code->make_encoder()->encode(
        random_bits(frames * code->k()).data(), words.data(), frames);
    return words;
}

// From frames that decode at once to frames that never do.
std::vector<float> ever_noisier(const bits& words, size_t n)
{
    std::vector<float> llrs(words.size());
    for (size_t i = 0; i < llrs.size(); ++i) {
        const size_t frame = i / n;
        const auto spread = static_cast<float>(frame + 12) / 16;
        llrs[i] = (words[i] != 0 ? 2.5F : -2.5F) + spread * noise();
    }
    return llrs;
}

void run_family(records& out,
                const std::string& name,
                const codes::code::sptr& code,
                const codes::decoder_options& options)
{
    constexpr size_t frames = 45;
    const bits words = encoded(code, frames);
    bits messages(frames * code->k());
    bits ok(frames);
    codes::decoder(code, options)
        .decode(ever_noisier(words, code->n()).data(),
                frames,
                { messages.data(), ok.data() });
    out.push_back(recorded(name + " encoder", equal, words));
    out.push_back(recorded(name + " bits", equal, messages));
    out.push_back(recorded(name + " verdicts", equal, ok));
}

void run_families(records& out)
{
    std::vector<int> order(1024);
    for (int i = 0; i < 1024; ++i)
        order[i] = (31 * i + 64 * i * i) % 1024;
    const auto lte = std::make_shared<turbo::code>(turbo::encoders::lte, order, 3);
    run_family(out, "max-log-MAP", lte, {});
    run_family(out,
               "log-MAP",
               std::make_shared<turbo::code>(turbo::encoders::four_state, order),
               { "sum-product" });
    std::vector<int> positions;
    for (int i = 0; i < 256; ++i)
        if (__builtin_popcount(i) > 4 || i > 200)
            positions.push_back(i);
    const auto plain = std::make_shared<polar::code>(256, positions);
    for (const int paths : { 1, 8, 32 })
        run_family(out,
                   "polar list of " + std::to_string(paths),
                   plain,
                   { "min-sum", 1, true, 1, paths });
    const std::vector<codes::code::sptr> parts{ lte, plain, lte };
    const auto joined = std::make_shared<codes::concatenated>(parts);
    run_family(out, "composite", std::make_shared<codes::checked>(joined, 0x11021), {});
}

void run_code(records& out, int size, int rows)
{
    constexpr size_t frames = 37;
    const std::string name = ", Z = " + std::to_string(size);
    const ldpc::code::sptr code = make_code(size, rows);
    const bits words = encoded(code, frames);
    out.push_back(recorded("encoder" + name, equal, words));

    const std::vector<float> llrs = ever_noisier(words, code->n());
    bits messages(frames * code->k());
    std::vector<int32_t> iterations(frames);
    std::vector<float> soft(llrs.size());
    const ldpc::decoder_output results{
        messages.data(), nullptr, iterations.data(), nullptr, soft.data()
    };
    ldpc::decoder(code).decode(llrs.data(), frames, results);
    out.push_back(recorded("min-sum bits" + name, equal, messages));
    out.push_back(recorded("min-sum iterations" + name, equal, iterations));
    out.push_back(recorded("min-sum posteriors" + name, equal, soft));
    ldpc::decoder(code, { "sum-product", 3, false }).decode(llrs.data(), frames, results);
    out.push_back(recorded("sum-product" + name, rounding, soft));

    const std::vector<size_t> errors{
        count_errors(words.data(), llrs.data(), words.size() - 3),
        count_errors(words.data(), messages.data(), messages.size() - 3)
    };
    out.push_back(recorded("error counts" + name, equal, errors));
}

void run_random(records& out)
{
    const random_stream stream{ 0x123456789ABCDEF, random_stream::purpose::noise, 5 };
    bits drawn(5001);
    stream.bits(77, drawn.size(), drawn.data());
    out.push_back(recorded("random bits", equal, drawn));
    std::vector<float> normals(8192);
    stream.normals(64, 4096, 2, normals.data(), normals.data() + 4096);
    out.push_back(recorded("normal draws", rounding, normals));
}

void run_channels(records& out)
{
    const auto run =
        [&](const std::string& name, int tx, const channel_options& options) {
            streams sent(tx, 3001);
            for (sample& value : sent.values)
                value = { noise(), noise() };
            const reception heard = propagate(sent, options);
            out.push_back(recorded(name + " samples", rounding, heard.samples.values));
            out.push_back(recorded(name + " state", rounding, heard.states));
        };
    run("fast fading", 1, fading(2, 10));
    channel_options options = fading(3, 10, 7);
    options.doppler = 0.01;
    options.k_factor = 2;
    options.csi_error = 0.1;
    options.tx_correlation = options.rx_correlation = { 0.5 };
    run("Doppler", 2, options);
    options = fading(2, 10, 50);
    options.ranked_users = 3;
    options.rank = 2;
    run("ranked", 1, options);
    options = fading(2, 10);
    options.law = "double-rayleigh";
    options.tx_gains_db = { 0, -7 };
    run("double Rayleigh", 2, options);
    options.law = "nakagami";
    options.nakagami_m = 0.7;
    run("Nakagami", 2, options);
}

constellation::layer square_qam(int axis_bits, float scale, int user)
{
    constellation::layer layer{ {}, std::vector<int>(2 * axis_bits, user) };
    const int levels = 1 << axis_bits;
    for (int i = 1 - levels; i < levels; i += 2)
        for (int q = 1 - levels; q < levels; q += 2)
            layer.points.emplace_back(scale * i, scale * q);
    return layer;
}

constellation::sptr spatial_16qam()
{
    const std::vector<sample> points = square_qam(2, 0.3125F, 1).points;
    constellation::layer layer{ std::vector<sample>(4 * 16 * 4), std::vector<int>(6, 1) };
    for (size_t label = 0; label < 64; ++label)
        layer.points[label * 4 + label / 16] = points[label % 16];
    return std::make_shared<constellation>(std::vector{ layer }, 4);
}

streams mapped(const constellation::sptr& points, const std::vector<bits>& words)
{
    std::vector<const uint8_t*> starts;
    for (const bits& word : words)
        starts.push_back(word.data());
    streams sent(points->tx_antennas(), words[0].size() / points->bits_of(1).size());
    mapper(points, {}).map(starts.data(), sent.length, sent.rows.data());
    return sent;
}

std::vector<float> detected(const constellation::sptr& points,
                            const detector_options& options,
                            const reception& heard)
{
    detector kernel(points, options);
    std::vector<float> llrs(heard.samples.length * points->bits_of(1).size());
    const size_t links = heard.states.size() / heard.samples.length;
    size_t written = 0;
    for (size_t done = 0, count = 0; done < heard.samples.length; done += count) {
        count = std::min(kernel.room(), heard.samples.length - done);
        const sample* inputs[] = { heard.samples.rows[0] + done,
                                   heard.samples.rows[1] + done };
        kernel.push(inputs, &heard.states[done * links], count);
        written += kernel.pull(llrs.data() + written, llrs.size() - written);
    }
    return llrs;
}

void run_detector(records& out,
                  const std::string& name,
                  const constellation::sptr& points)
{
    const ldpc::code::sptr code = make_code(24, 10);
    std::vector<bits> words;
    for (int user = 0; user < points->users(); ++user)
        words.push_back(encoded(code, 6));
    const streams sent = mapped(points, words);
    out.push_back(recorded("mapper, " + name, equal, sent.values));

    const reception heard = propagate(sent, fading(2, 10));
    detector_options options;
    options.rx_antennas = 2;
    options.noise_power = 0.1;
    options.codes.assign(points->users(), code);
    for (const char* receiver :
         { "codeword-sic", "symbol-sic", "classic-sic", "joint-ml" }) {
        options.receiver = receiver;
        options.max_log = options.receiver == "symbol-sic";
        out.push_back(recorded(
            receiver + (", " + name), rounding, detected(points, options, heard)));
    }
}

void run_detectors(records& out)
{
    const auto of_layers = [](const std::vector<constellation::layer>& layers) {
        return std::make_shared<constellation>(layers);
    };
    constellation::layer turned = square_qam(1, 0.25F, 1);
    for (sample& point : turned.points)
        point *= sample(0.75F, 0.5F);
    run_detector(out, "64-QAM", of_layers({ square_qam(3, 0.125F, 1) }));
    run_detector(
        out, "NOMA", of_layers({ square_qam(1, 0.25F, 1), square_qam(1, 0.625F, 2) }));
    run_detector(out, "turned NOMA", of_layers({ turned, square_qam(1, 0.625F, 2) }));
    run_detector(out, "spatial", spatial_16qam());
}

void run_estimators(records& out)
{
    const constellation::sptr points = spatial_16qam();
    estimator_options options;
    options.rx_antennas = 2;
    options.interval = 203;
    options.noise_power = 0.01;
    streams sent = mapped(points, { random_bits(6 * (8 + 203)) });
    for (size_t i = 0; i < 8; ++i)
        for (size_t a = 0; a < 4; ++a)
            sent.rows[a][i] = i % 4 == a ? 1 : 0;
    const reception heard = propagate(sent, fading(2, 20, 1000));
    for (const char* method : { "pilots", "ijcedd", "ijcedd-vbl", "soft" }) {
        options.method = method;
        std::vector<sample> state(8);
        estimator(points, options).estimate(heard.samples.rows.data(), 203, state.data());
        out.push_back(recorded(std::string("estimator, ") + method, rounding, state));
    }
}

void run_uplink(records& out)
{
    constexpr size_t users = 5;
    const ldpc::code::sptr code = make_code(32, 10);
    const size_t n = code->n();
    const bits words = encoded(code, users);
    streams sent(users, n);
    std::transform(words.begin(), words.end(), sent.values.begin(), [](uint8_t bit) {
        return bit != 0 ? 1.0F : -1.0F;
    });
    const reception heard = propagate(sent, fading(2, 6));
    std::vector<int32_t> order(n * users);
    std::iota(order.begin(), order.end(), 0);
    const std::vector<std::vector<int>> interleavers(
        users, std::vector<int>(order.begin(), order.begin() + code->n()));

    uncoded_receiver uncoded({ users, 2, 4, 1 }, "iterative", 1);
    uncoded.symbols().store(heard.samples.rows.data(), heard.states.data(), 100, 0);
    uncoded.detect(100);
    const float* last = uncoded.llrs(users - 1);
    out.push_back({ "uncoded uplink", rounding, { last, last + 100 } });

    uncoded_receiver qam({ users, 2, 4, 1, 4 }, "iterative", 1);
    qam.symbols().store(heard.samples.rows.data(), heard.states.data(), 100, 0);
    qam.detect(100);
    last = qam.llrs(users - 1);
    out.push_back({ "uncoded 16-QAM uplink", rounding, { last, last + 400 } });

    for (const std::string name : { "iterative", "lmmse-sic" }) {
        uplink_receiver receiver(
            code, interleavers, { users, 2, 4, 1 }, name, { "sum-product" });
        receiver.symbols().set_noise_power(0.25);
        receiver.symbols().store(heard.samples.rows.data(), heard.states.data(), n, 0);
        std::vector<float> llrs(order.size(), 0.25F);
        receiver.symbols().detect(n, order.data(), llrs.data());
        out.push_back(recorded("LMMSE before " + name, rounding, llrs));
        for (receiver.start(); receiver.step();) {
        }
        bits messages;
        for (size_t user = 0; user < users; ++user)
            std::copy_n(receiver.message(user), code->k(), std::back_inserter(messages));
        out.push_back(recorded("uplink, " + name, equal, messages));
    }
}

void run_packets(records& out)
{
    const packet_codec codec(403, std::vector<uint8_t>(51, 0x5A));
    bits sent(codec.bits());
    codec.encode({ 0xFEDCBA98, 0x123456789A, { 200, 1, 77 }, packet::last }, sent.data());
    out.push_back(recorded("packet", equal, sent));
}

ofdm::layout::sptr four_antenna_frame()
{
    ofdm::grid grid;
    for (int carrier = -28; carrier <= 28; ++carrier)
        if (carrier != 0)
            grid.carriers.push_back(carrier);
    grid.pilots = { -22, -8, 8, 22 };
    grid.training_carriers = grid.carriers;
    grid.training = { 0 };
    grid.period = 9;
    return std::make_shared<ofdm::layout>(grid, 4, 1024);
}

void run_ofdm(records& out)
{
    const ofdm::layout::sptr frame = four_antenna_frame();
    const constellation::sptr points = spatial_16qam();
    streams sent(4, frame->samples());
    ofdm::modulator(frame).modulate(
        mapped(points, { random_bits(6 * 1024) }).rows.data(), 1024, sent.rows.data());
    out.push_back(recorded("OFDM modulator", rounding, sent.values));

    multipath_options options{ fading(2, 25), {}, frame->grid };
    options.flat.tx_antennas = 4;
    options.flat.doppler = 5e-5;
    options.paths = { { 0, 0.4, path::spectrum::line_of_sight },
                      { 2.3, 0.4, path::spectrum::jakes },
                      { 7, 0.2, path::spectrum::half_bathtub, -8e-5 } };
    multipath_channel channel(options);
    streams heard(2, sent.length);
    const size_t written =
        channel.process(sent.rows.data(), sent.length, heard.rows.data());
    sample* const rest[] = { heard.rows[0] + written, heard.rows[1] + written };
    channel.flush(rest, sent.length - written);
    std::vector<sample> truth(channel.states_ready() * 8);
    channel.take_states(truth.data(), channel.states_ready());
    out.push_back(recorded("multipath samples", rounding, heard.values));

    for (const std::string method : { "perfect", "ls", "lmmse", "tracked" }) {
        streams symbols(2, 1024);
        std::vector<sample> states(1024 * 8);
        ofdm::demodulator(frame, 2, { method, points->layers()[0].points })
            .demodulate(heard.rows.data(),
                        truth.data(),
                        0.01,
                        symbols.rows.data(),
                        states.data());
        out.push_back(recorded("OFDM state, " + method, rounding, states));
    }
}

void run_modem(records& out, const ofdm::layout::sptr& frame)
{
    const std::string name = frame ? "OFDM burst" : "burst";
    const streams payload = mapped(spatial_16qam(), { random_bits(6 * 1024) });
    burst_format format;
    format.tx_antennas = 4;
    format.ofdm_frame = frame;
    format.samples_per_symbol = frame ? 1 : 2;
    burst_transmitter transmitter(format, 1.4);
    streams sent(4, transmitter.length());
    transmitter.modulate(7, payload.rows.data(), sent.rows.data());
    out.push_back(recorded(name + " transmitter", rounding, sent.values));

    const reception heard = propagate(sent, fading(1, 35, max_hold));
    burst_receiver receiver(format, 1);
    const received_burst* burst = nullptr;
    for (size_t done = 0; done < sent.length && burst == nullptr;) {
        const sample* input = heard.samples.rows[0] + done;
        done += receiver.push(&input, sent.length - done);
        if (done == sent.length)
            receiver.end_stream();
        burst = receiver.next();
    }
    if (burst == nullptr)
        throw std::runtime_error("the burst was not found");
    out.push_back(recorded(name + " receiver", rounding, burst->symbols[0]));
}

} // namespace

std::vector<record> run_kernels()
{
    records out;
    run_random(out);
    run_code(out, 384, 8);
    run_code(out, 52, 12);
    run_code(out, 7, 20);
    run_code(out, 1, 300);
    run_families(out);
    run_channels(out);
    run_detectors(out);
    run_estimators(out);
    run_uplink(out);
    run_packets(out);
    run_ofdm(out);
    run_modem(out, nullptr);
    run_modem(out, four_antenna_frame());
    return out;
}
