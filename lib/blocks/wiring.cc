// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/wiring.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/noma/blocks/measure.h>
#include <gnuradio/sync_block.h>

namespace gr::noma::blocks {
namespace {

// A block that is not synchronous may change the rate without saying so.
bool keeps_items_in_place(gr::block& block)
{
    const bool is_synchronous = dynamic_cast<sync_block*>(&block) != nullptr ||
                                block.name() == "copy" || block.name() == "delay";
    return is_synchronous && block.relative_rate() == 1;
}

// A sum of several of our streams is something new, but one of them plus noise is not.
stream_facts facts_through(gr::block& block)
{
    stream_facts passed;
    for (int port = 0; port < block.detail()->ninputs(); ++port) {
        stream_facts facts = facts_at(block, port);
        if (facts.is_ours && passed.is_ours) {
            passed = {};
            passed.is_ours = true;
            break;
        }
        if (facts.is_ours)
            passed = std::move(facts);
    }
    return passed;
}

sample point_of(const constellation& points, uint64_t label, size_t antenna)
{
    sample sum = 0;
    for (auto layer = points.layers().rbegin(); layer != points.layers().rend();
         ++layer) {
        const size_t row = label % (uint64_t{ 1 } << layer->owners.size());
        sum += layer->points[row * points.tx_antennas() + antenna];
        label >>= layer->owners.size();
    }
    return sum;
}

bool are_equal(const constellation& a, const constellation& b)
{
    if (a.owners() != b.owners() || a.tx_antennas() != b.tx_antennas())
        return false;
    // An odd step meets every label of up to 12 bits, and scatters over longer ones.
    constexpr uint64_t step = 0x9E3779B97F4A7C15;
    const size_t labels = size_t{ 1 } << std::min<size_t>(a.owners().size(), 12);
    for (uint64_t i = 0; i < labels; ++i)
        for (int antenna = 0; antenna < a.tx_antennas(); ++antenna) {
            const sample own = point_of(a, i * step, antenna);
            if (std::abs(own - point_of(b, i * step, antenna)) >
                1e-3F * (1 + std::abs(own)))
                return false;
        }
    return true;
}

} // namespace

void wiring::complain(const std::string& text)
{
    if (complaint.empty())
        complaint = text;
}

block_sptr writer_of(const gr::block& block, int port)
{
    return block.detail()->input(port)->buffer()->link();
}

std::set<gr::block*> wired_to(gr::block& block)
{
    std::set<gr::block*> found;
    std::vector<gr::block*> next{ &block };
    while (!next.empty()) {
        gr::block* current = next.back();
        next.pop_back();
        if (!found.insert(current).second)
            continue;
        const block_detail_sptr detail = current->detail();
        for (int port = 0; port < detail->ninputs(); ++port)
            if (detail->input(port)) // or else it has been disconnected
                next.push_back(writer_of(*current, port).get());
        for (int port = 0; port < detail->noutputs(); ++port)
            for (size_t i = 0; i < detail->output(port)->nreaders(); ++i)
                next.push_back(detail->output(port)->reader(i)->link().get());
    }
    return found;
}

stream_facts facts_at(const gr::block& block, int port)
{
    if (!block.detail()->input(port))
        return {};
    const block_sptr writer = writer_of(block, port);
    auto* ours = dynamic_cast<stream_block*>(writer.get());
    if (dynamic_cast<random_bits*>(writer.get()) != nullptr) {
        stream_facts facts;
        facts.is_ours = true;
        return facts;
    }
    if (ours == nullptr)
        return keeps_items_in_place(*writer) ? facts_through(*writer) : stream_facts{};

    const wiring found = ours->inspect();
    stream_facts facts = found.output;
    for (size_t output = 0; output < found.port_codes.size(); ++output)
        if (writer->detail()->output(output) == block.detail()->input(port)->buffer())
            facts.code = found.port_codes[output];
    if (!found.complaint.empty()) { // one fault is worth one line
        facts = {};
        facts.hold = found.output.hold;
    }
    facts.is_ours = true;
    return facts;
}

stream_facts facts_of_antennas(const gr::block& block)
{
    const int antennas = block.detail()->ninputs();
    stream_facts first = facts_at(block, 0);
    const bool has_one_sender =
        first.points ? first.points->tx_antennas() == antennas : first.codes.size() > 1;
    if (antennas == 1 || has_one_sender)
        return first;
    stream_facts users;
    users.framings = first.framings;
    users.pilots = first.pilots;
    users.bursts = first.bursts;
    users.ofdm_frame = first.ofdm_frame;
    for (int port = 0; port < antennas; ++port) {
        const stream_facts facts = facts_at(block, port);
        users.codes.push_back(facts.codes.size() == 1 ? facts.codes[0] : facts.code);
    }
    return users;
}

void check_code(wiring& found,
                const std::string& whose,
                const codes::code::sptr& own,
                const codes::code::sptr& sent)
{
    if (!own || !sent || own == sent || have_same_words(*own, *sent))
        return;
    const bool is_same_size = own->k() == sent->k() && own->n() == sent->n();
    found.complain(fmt::format(
        "{} code (k = {}, n = {}) differs from the one that was sent ({}). Give both "
        "ends the same code",
        whose,
        own->k(),
        own->n(),
        is_same_size ? "the same size, but other checks or another order of bits"
                     : fmt::format("k = {}, n = {}", sent->k(), sent->n())));
}

void check_points(wiring& found,
                  const constellation& own,
                  const constellation::sptr& sent)
{
    if (sent && !are_equal(own, *sent))
        found.complain("its constellation differs from the mapper's. Give both ends the "
                       "same powers, modulations and labels");
}

void check_state(wiring& found, const gr::block& block, int rx, uint64_t hold)
{
    const stream_facts samples = facts_at(block, 0);
    if (samples.ofdm_frame) {
        found.complain(
            "its input is still OFDM samples. Put an OFDM demodulator before it");
        found.would_stall = block.detail()->ninputs() > rx;
        return;
    }
    if (block.detail()->ninputs() > rx) {
        const uint64_t given = facts_at(block, rx).hold;
        if (given != 0 && given != hold) {
            found.complain(
                fmt::format("its hold is {}, but the channel state has a matrix for each "
                            "{} symbols. Give both the same hold",
                            hold,
                            given));
            // Unless the samples change their rate on the way, as in a matched filter.
            found.would_stall = samples.hold != 0;
        }
    } else if (samples.is_faded) {
        found.complain("the channel has fading or other gains than 1, but the state "
                       "input is not connected. Connect the channel's state to it");
    }
    if (samples.pilots)
        found.complain("its input still has pilots. Put a channel estimator before it");
}

} // namespace gr::noma::blocks
