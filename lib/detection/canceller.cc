// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/canceller.h"

#include "detection/matched_filter.h"
#include "mapping/split.h"
#include "support/require.h"

#include <algorithm>
#include <cstring>

namespace gr::noma {
namespace {

// Points on several antennas at once cost the square of the antennas.
constexpr int max_simultaneous_antennas = 16;

// How far `masks` repeats its first value, looking no further than `limit`.
size_t run_length(const uint8_t* masks, size_t limit)
{
    if (std::memcmp(masks, masks + 1, limit - 1) == 0)
        return limit;
    return std::adjacent_find(masks, masks + limit, std::not_equal_to<>()) - masks + 1;
}

} // namespace

canceller::canceller(constellation::sptr points, const detector_options& options)
    : d_points(present("constellation", std::move(points))),
      d_shape(*d_points),
      d_has_pairs(!d_shape.is_one_active),
      d_framings(frame_users(*d_points, options.codes)),
      d_user(in_range("user", options.user, 1, d_points->users())),
      d_max_log(options.max_log),
      d_is_genie(options.receiver == "genie-sic"),
      d_weaker(d_is_genie || options.receiver == "classic-sic"
                   ? weaker_users::noise
                   : weaker_users::marginalised),
      d_padded(demapper::chunk * constellation::max_table_bits),
      d_decisions(d_padded.size())
{
    require(options.receiver == "codeword-sic" || options.receiver == "symbol-sic" ||
                options.receiver == "joint-ml" || d_weaker == weaker_users::noise,
            "receiver must be 'codeword-sic', 'symbol-sic', 'classic-sic', 'genie-sic' "
            "or 'joint-ml', not '",
            options.receiver,
            "'");
    require(d_weaker != weaker_users::noise || d_points->tx_antennas() == 1 ||
                d_shape.antenna_bits > 0,
            options.receiver,
            " needs one transmit antenna, or a label whose first bits choose one");
    if (d_has_pairs)
        in_range("the antennas of a constellation that uses several at once",
                 d_points->tx_antennas(),
                 1,
                 max_simultaneous_antennas);
    const unsigned axes = d_shape.axes_of(d_points->bits_of(d_user));
    if (cancels(options))
        for (const int user : d_points->stronger_than(d_user))
            if ((axes & d_shape.axes_of(d_points->bits_of(user))) != 0)
                add_stage(user, options);

    // Twice the longest lag, so that a full window always has symbols to give.
    d_window = demapper::chunk;
    for (const stage& step : d_stages)
        if (step.decoder)
            d_window += 2 * step.ok.size() * d_framings[step.user - 1].frame_symbols;
    for (const codes::code::sptr& code : options.codes)
        if (code && code->levels().size() > 1) {
            d_multistage.emplace(*d_points, code->levels(), options);
            d_window += 2 * d_multistage->batch_frames() * frames().frame_symbols;
            d_staged_llrs.resize(d_window * frames().bits_per_symbol);
        }
    d_features =
        planes(matched_filter::rows(d_points->tx_antennas(), d_has_pairs), d_window);
    d_known_bits.resize(d_points->owners().size() * d_features.stride());
    d_known_users.resize(d_window);
    path();
}

bool canceller::cancels(const detector_options& options)
{
    if (options.receiver != "codeword-sic" || !options.codes.empty())
        return options.receiver != "joint-ml";
    // Where no table can hold all the users, deciding the stronger ones is what is left.
    const std::vector<demap_plan::table>& tables = plan(d_user, 0).tables;
    return std::any_of(tables.begin(), tables.end(), [](const demap_plan::table& table) {
        return table.gaussian > 0;
    });
}

void canceller::add_stage(int user, const detector_options& options)
{
    stage& step = d_stages.emplace_back();
    step.user = user;
    if (options.receiver != "codeword-sic" || options.codes.empty() ||
        !options.codes[user - 1])
        return;
    const codes::code::sptr& code = options.codes[user - 1];
    const framing& frame = d_framings[user - 1];
    const size_t batch = step.decoder.emplace(code, options.decoder).batch_frames();
    step.encoder = code->make_encoder();
    step.llrs.resize(batch * code->n());
    step.messages.resize(batch * code->k());
    step.ok.resize(batch);
    step.word.resize(frame.frame_symbols * frame.bits_per_symbol);
}

void canceller::set_constellation(constellation::sptr points)
{
    require_same_labels(*d_points, *present("constellation", points));
    structure shape(*points);
    require(shape.is_one_active || d_has_pairs,
            "a new constellation must also keep to one antenna at a time");
    d_shape = std::move(shape);
    d_points = std::move(points);
    d_plans.clear();
    if (d_multistage)
        d_multistage->set_constellation(*d_points);
}

void canceller::restart()
{
    d_origin = d_next = d_end = d_staged = 0;
    for (stage& step : d_stages) {
        step.resolved = 0;
        step.truth = {};
    }
}

void canceller::reveal(int user, const uint8_t* bits, size_t count)
{
    for (stage& step : d_stages)
        if (d_is_genie && step.user == user)
            step.truth.push(bits, count);
}

size_t canceller::revealed(int user) const
{
    for (const stage& step : d_stages) {
        const framing& frame = d_framings[step.user - 1];
        if (d_is_genie && step.user == user)
            return frame.symbols_in(frame.bits_in(d_end) + step.truth.size()) - d_end;
    }
    return SIZE_MAX;
}

size_t canceller::room() const
{
    size_t room = d_window - (d_end - d_next);
    for (const stage& step : d_stages)
        room = std::min(room, revealed(step.user));
    return room;
}

std::vector<int> canceller::cancelled() const
{
    std::vector<int> users(d_stages.size());
    std::transform(d_stages.begin(),
                   d_stages.end(),
                   users.begin(),
                   [](const stage& step) { return step.user; });
    return users;
}

std::string canceller::path()
{
    unsigned known_users = 0;
    for (const stage& step : d_stages)
        known_users |= 1U << (step.user - 1);
    const demap_plan& last = plan(d_user, known_users);
    if (last.antennas)
        return "spatial";
    if (last.tables[0].terms != 2)
        return "general";
    return last.tables.size() == 1 ? "one axis" : "two axes";
}

const demap_plan& canceller::plan(int user, unsigned known_users)
{
    return d_plans
        .try_emplace(
            { user, known_users }, *d_points, d_shape, user, known_users, d_weaker)
        .first->second;
}

size_t canceller::reserve(size_t count)
{
    require(
        count <= room(), "the detector has room for ", room(), " symbols, not ", count);
    if (d_end + count - d_origin > d_window) {
        const size_t from = d_next - d_origin;
        const size_t kept = d_end - d_next;
        for (size_t row = 0; row < d_features.rows() && kept != 0; ++row)
            std::memmove(d_features[row], d_features[row] + from, kept * sizeof(float));
        for (size_t at = 0; at < d_known_bits.size() && kept != 0;
             at += d_features.stride())
            std::memmove(d_known_bits.data() + at, d_known_bits.data() + at + from, kept);
        std::memmove(d_known_users.data(), d_known_users.data() + from, kept);
        if (const size_t width = frames().bits_per_symbol; d_multistage)
            std::memmove(d_staged_llrs.data(),
                         d_staged_llrs.data() + from * width,
                         (d_staged - d_next) * width * sizeof(float));
        d_origin = d_next;
    }
    return d_end - d_origin;
}

void canceller::commit(size_t count)
{
    std::fill_n(d_known_users.data() + (d_end - d_origin), count, 0);
    d_end += count;
    advance(false);
}

void canceller::flush() { advance(true); }

// A frame that the stream's end cuts short is erased.
void canceller::detect_levels(bool is_last)
{
    const size_t symbols = frames().frame_symbols;
    const size_t width = frames().bits_per_symbol;
    while (d_staged + symbols <= d_end) {
        const size_t at = d_staged - d_origin;
        const size_t count = std::min<uint64_t>((d_end - d_staged) / symbols,
                                                d_multistage->batch_frames());
        d_multistage->detect(
            d_features[0] + at, d_features.stride(), count, &d_staged_llrs[at * width]);
        d_staged += count * symbols;
    }
    if (is_last) {
        std::fill_n(d_staged_llrs.data() + (d_staged - d_origin) * width,
                    (d_end - d_staged) * width,
                    0.0F);
        d_staged = d_end;
    }
}

void canceller::advance(bool is_last)
{
    if (d_multistage)
        detect_levels(is_last);
    uint64_t limit = d_end;
    for (stage& step : d_stages) {
        if (step.decoder)
            decode_frames(step, limit);
        else if (d_is_genie)
            take_truth(step, limit);
        else
            decide_symbols(step, limit);
        if (is_last)
            step.resolved = limit;
        limit = step.resolved;
    }
}

void canceller::demap(int user, uint64_t from, uint64_t to, bool max_log, float* llrs)
{
    const framing& frame = d_framings[user - 1];
    for (size_t count = 0; from < to; from += count) {
        const size_t at = from - d_origin;
        count = std::min<uint64_t>(to - from, demapper::chunk);
        if (frame.is_padded())
            count = std::min<uint64_t>(count,
                                       frame.frame_symbols - from % frame.frame_symbols);
        count = run_length(&d_known_users[at], count);
        const size_t size = frame.bits_in(from + count) - frame.bits_in(from);
        const bool has_padding = size != count * frame.bits_per_symbol;
        d_demapper.demap(plan(user, d_known_users[at]),
                         { d_features[0] + at,
                           d_features.stride(),
                           &d_known_bits[at],
                           d_features.stride(),
                           count },
                         max_log,
                         has_padding ? d_padded.data() : llrs);
        if (has_padding)
            std::copy_n(d_padded.data(), size, llrs);
        llrs += size;
    }
}

void canceller::mark_known(int user, uint64_t from, size_t count, const uint8_t* bits)
{
    const size_t at = from - d_origin;
    split_symbols(
        bits, count, d_points->bits_of(user), &d_known_bits[at], d_features.stride());
    const auto mask = static_cast<uint8_t>(1U << (user - 1));
    uint8_t* masks = &d_known_users[at];
    for (size_t i = 0; i < count; ++i)
        masks[i] |= mask;
}

void canceller::decide_symbols(stage& step, uint64_t limit)
{
    for (size_t count = 0; step.resolved < limit; step.resolved += count) {
        const size_t at = step.resolved - d_origin;
        count = run_length(&d_known_users[at],
                           std::min<uint64_t>(limit - step.resolved, demapper::chunk));
        const demap_plan& nearest = plan(step.user, d_known_users[at]);
        d_demapper.demap(nearest,
                         { d_features[0] + at,
                           d_features.stride(),
                           &d_known_bits[at],
                           d_features.stride(),
                           count },
                         true,
                         d_padded.data());
        std::transform(d_padded.data(),
                       d_padded.data() + count * nearest.own_bits,
                       d_decisions.data(),
                       [](float llr) { return llr > 0; });
        mark_known(step.user, step.resolved, count, d_decisions.data());
    }
}

void canceller::take_truth(stage& step, uint64_t limit)
{
    const framing& frame = d_framings[step.user - 1];
    for (size_t count = 0; step.resolved < limit; step.resolved += count) {
        count = std::min<uint64_t>(limit - step.resolved, demapper::chunk);
        if (frame.is_padded())
            count = std::min<uint64_t>(
                count, frame.frame_symbols - step.resolved % frame.frame_symbols);
        const size_t size =
            frame.bits_in(step.resolved + count) - frame.bits_in(step.resolved);
        std::fill_n(d_decisions.data() + size, count * frame.bits_per_symbol - size, 0);
        std::copy_n(step.truth.front(), size, d_decisions.data());
        step.truth.pop(size);
        mark_known(step.user, step.resolved, count, d_decisions.data());
    }
}

void canceller::decode_frames(stage& step, uint64_t limit)
{
    const size_t symbols = d_framings[step.user - 1].frame_symbols;
    const size_t k = step.messages.size() / step.ok.size();
    while (step.resolved + symbols <= limit) {
        const size_t frames =
            std::min<uint64_t>((limit - step.resolved) / symbols, step.ok.size());
        demap(step.user,
              step.resolved,
              step.resolved + frames * symbols,
              d_max_log,
              step.llrs.data());
        step.decoder->decode(
            step.llrs.data(), frames, { step.messages.data(), step.ok.data() });
        for (size_t f = 0; f < frames; ++f, step.resolved += symbols) {
            if (step.ok[f] == 0)
                continue;
            step.encoder->encode(&step.messages[f * k], step.word.data(), 1);
            mark_known(step.user, step.resolved, symbols, step.word.data());
        }
    }
}

size_t canceller::pull(float* llrs, size_t limit)
{
    const uint64_t first = frames().bits_in(d_next);
    const uint64_t to =
        limit >= ready() ? resolved() : frames().symbols_in(first + limit);
    if (const size_t width = frames().bits_per_symbol; d_multistage)
        std::copy_n(d_staged_llrs.data() + (d_next - d_origin) * width,
                    (to - d_next) * width,
                    llrs);
    else
        demap(d_user, d_next, to, d_max_log, llrs);
    d_next = to;
    return frames().bits_in(to) - first;
}

} // namespace gr::noma
