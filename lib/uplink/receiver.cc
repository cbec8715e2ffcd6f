// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/uplink.h>

#include "support/buffer.h"
#include "support/require.h"
#include "uplink/user_decoders.h"

#include <algorithm>

namespace gr::noma {

using interleaver_list = std::vector<std::vector<int>>;

class uplink_receiver::strategy
{
public:
    strategy(const codes::code& code, const uplink_shape& shape)
        : k(code.k()),
          n(code.n()),
          users(shape.users),
          bits(shape.bits_per_symbol),
          symbols(shape.symbols_for(n)),
          messages(users * k),
          ok(users),
          iterations(users)
    {
    }
    virtual ~strategy() = default;
    virtual void start() = 0;
    virtual bool step(lmmse_detector& detector) = 0;

    size_t k;
    size_t n;
    size_t users;
    size_t bits; // in a symbol
    size_t symbols;
    std::vector<uint8_t> messages;
    std::vector<uint8_t> ok;
    std::vector<int32_t> iterations;

protected:
    //! The bits that only fill the last symbol and tile go to bit n.
    template <class Visit>
    void for_each_bit(const interleaver_list& interleavers, const Visit& visit) const
    {
        for (size_t user = 0; user < users; ++user)
            for (size_t symbol = 0, i = 0; symbol < filled_symbols(); ++symbol)
                for (size_t own = user * bits; own < (user + 1) * bits; ++own, ++i)
                    visit(lmmse_detector::place(symbol, own, users * bits),
                          user,
                          i < n ? interleavers[user][i] : n);
    }

    template <class Place>
    buffer<int32_t> list_places(const interleaver_list& interleavers,
                                const Place& place) const
    {
        buffer<int32_t> places(filled_symbols() * bits * users);
        for_each_bit(interleavers, [&](size_t entry, size_t user, size_t bit) {
            places[entry] = place(user, bit);
        });
        return places;
    }

private:
    size_t filled_symbols() const { return round_up(symbols, lmmse_detector::tile); }
};

namespace {

constexpr float filler_mean = -1;
// The detector costs more than the decoders, and gains less. One run of it and three
// passes get further than two whole iterations, so they count as two. Lower limits shape
// the error rate, and there an iteration is always just what it says.
constexpr int least_limit_for_long_rounds = 200;

bool is_a_permutation(const std::vector<int>& order, size_t size)
{
    std::vector<bool> is_seen(size);
    for (const size_t number : order) {
        if (number >= size || is_seen[number])
            return false;
        is_seen[number] = true;
    }
    return order.size() == size;
}

class iterative final : public uplink_receiver::strategy
{
public:
    iterative(const ldpc::code& code,
              const interleaver_list& interleavers,
              const uplink_shape& shape,
              const codes::decoder_options& options)
        : strategy(code, shape),
          d_max_iterations(in_range("max_iterations", options.max_iterations, 1, 10000)),
          d_early_stop(options.early_stop),
          d_decoders(make_user_decoders(code, users)),
          d_places(list_places(
              interleavers,
              [&](size_t user, size_t bit) { return d_decoders->place(user, bit); })),
          d_inverted(d_places.size() / lmmse_detector::tile),
          d_heard(d_places.size())
    {
        std::vector<int32_t> is_inverted(n + 1);
        for (const int bit : code.inverted_bits())
            is_inverted[bit] = 1;
        for_each_bit(interleavers, [&](size_t entry, size_t /*user*/, size_t bit) {
            d_inverted[entry / lmmse_detector::tile] |= is_inverted[bit]
                                                        << entry % lmmse_detector::tile;
        });
        require(options.algorithm == "sum-product",
                "the iterative receiver needs algorithm 'sum-product', not '",
                options.algorithm,
                "'");
    }

    void start() override
    {
        d_decoders->reset();
        std::fill(d_heard.begin(), d_heard.end(), 0.0F);
        d_iteration = 0;
    }

    bool step(lmmse_detector& detector) override
    {
        detector.refine(symbols,
                        { d_decoders->posteriors(),
                          d_places.data(),
                          d_inverted.data(),
                          d_heard.data() });
        const bool is_long = d_max_iterations >= least_limit_for_long_rounds;
        d_iteration = std::min(d_iteration + (is_long ? 2 : 1), d_max_iterations);
        const bool is_last = d_iteration == d_max_iterations;
        const uint64_t everyone = ~uint64_t{ 0 } >> (64 - users);
        uint64_t passed = 0;
        for (int left = is_long ? 3 : 1; left != 0 && passed != everyone; --left) {
            d_decoders->pass();
            if (const bool is_final = is_last && left == 1; is_final || d_early_stop)
                passed = d_decoders->passing(!is_final);
        }
        if (!is_last && passed != everyone)
            return true;
        for (size_t user = 0; user < users; ++user) {
            d_decoders->decide(user, &messages[user * k]);
            ok[user] = passed >> user & 1U;
            iterations[user] = d_iteration;
        }
        return false;
    }

private:
    int d_max_iterations;
    bool d_early_stop;
    int d_iteration = 0;
    std::unique_ptr<user_decoders> d_decoders;
    buffer<int32_t> d_places;
    std::vector<uint16_t> d_inverted;
    buffer<float> d_heard;
};

class successive final : public uplink_receiver::strategy
{
public:
    successive(const codes::code::sptr& code,
               const interleaver_list& interleavers,
               const uplink_shape& shape,
               const codes::decoder_options& options)
        : strategy(*code, shape),
          d_order(shape.order()),
          d_decoder(code, options),
          d_encoder(present("code", code)->make_encoder()),
          d_places(list_places(interleavers,
                               [&](size_t user, size_t bit) {
                                   return static_cast<int32_t>(user * (n + 1) + bit);
                               })),
          d_means(users * (n + 1)),
          d_word(n)
    {
    }

    void start() override
    {
        std::fill(d_means.begin(), d_means.end(), 0.0F);
        for (size_t user = 0; user < users; ++user)
            d_means[user * (n + 1) + n] = filler_mean;
        d_done = 0;
    }

    bool step(lmmse_detector& detector) override
    {
        const size_t user = d_order[d_done];
        d_llrs = d_means;
        detector.detect(symbols, d_places.data(), d_llrs.data());
        uint8_t* message = &messages[user * k];
        d_decoder.decode(
            &d_llrs[user * (n + 1)], 1, { message, &ok[user], &iterations[user] });
        d_encoder->encode(message, d_word.data(), 1);
        std::transform(d_word.begin(),
                       d_word.end(),
                       &d_means[user * (n + 1)],
                       [](uint8_t bit) { return bit != 0 ? 1.0F : -1.0F; });
        return ++d_done < users;
    }

private:
    std::vector<size_t> d_order;
    codes::decoder d_decoder;
    std::unique_ptr<codes::encoder_engine> d_encoder;
    buffer<int32_t> d_places;
    std::vector<float> d_means;
    std::vector<float> d_llrs;
    std::vector<uint8_t> d_word;
    size_t d_done = 0;
};

} // namespace

uplink_receiver::uplink_receiver(const codes::code::sptr& code,
                                 const interleaver_list& interleavers,
                                 const uplink_shape& shape,
                                 const std::string& receiver,
                                 const codes::decoder_options& options)
    : d_detector(
          shape, shape.symbols_for(present("code", code)->n()), receiver == "iterative")
{
    shape.order(); // which checks the gains, whichever the receiver
    require(static_cast<int>(interleavers.size()) == shape.users,
            "interleavers must have one entry for each user");
    for (const std::vector<int>& order : interleavers)
        require(is_a_permutation(order, code->n()),
                "an interleaver must hold each number from 0 to n - 1 once");
    const auto* with_checks = dynamic_cast<const ldpc::code*>(code.get());
    require(receiver != "iterative" || with_checks != nullptr,
            "the iterative receiver needs a code with one parity-check matrix; "
            "use receiver 'lmmse-sic'");
    if (receiver == "iterative")
        d_strategy =
            std::make_unique<iterative>(*with_checks, interleavers, shape, options);
    else if (receiver == "lmmse-sic")
        d_strategy = std::make_unique<successive>(code, interleavers, shape, options);
    else
        refuse("receiver must be 'iterative' or 'lmmse-sic', not '", receiver, "'");
}

uplink_receiver::~uplink_receiver() = default;

void uplink_receiver::start() { d_strategy->start(); }
bool uplink_receiver::step() { return d_strategy->step(d_detector); }
const uint8_t* uplink_receiver::message(size_t user) const
{
    return &d_strategy->messages.at(user * d_strategy->k);
}
bool uplink_receiver::is_ok(size_t user) const { return d_strategy->ok.at(user) != 0; }
int uplink_receiver::iterations(size_t user) const
{
    return d_strategy->iterations.at(user);
}

} // namespace gr::noma
