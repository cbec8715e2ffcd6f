// SPDX-License-Identifier: GPL-3.0-or-later
// Which of the two polar decoders runs on a frame.
#include "polar/tree.h"

#include <cmath>
#include <optional>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "polar/decoder.cc"
#include <hwy/foreach_target.h>

#include "polar/cancellation-inl.h"
#include "polar/list-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

// A shorter CRC passes too many of the frames that a list would have put right.
constexpr size_t least_trusted_checks = 11;

std::unique_ptr<any_list>
list_for(const polar::code& code, const polar::tree& tree, size_t paths)
{
    if (paths <= 8)
        return std::make_unique<list_decoder<8>>(code, tree, paths);
    if (paths <= 16)
        return std::make_unique<list_decoder<16>>(code, tree, paths);
    return std::make_unique<list_decoder<32>>(code, tree, paths);
}

class polar_engine final : public codes::decoder_engine
{
public:
    polar_engine(std::shared_ptr<const polar::code> code,
                 const codes::decoder_options& options)
        : d_code(std::move(code)), d_tree(*d_code)
    {
        const polar::checks& rule = d_code->rule();
        const bool is_trusted =
            rule.positions.size() >= least_trusted_checks && options.early_stop;
        if (rule.steering == 0 && (options.list_size == 1 || is_trusted))
            d_quick.emplace(*d_code, d_tree);
        if (!d_quick || options.list_size > 1)
            d_list = list_for(*d_code, d_tree, options.list_size);
    }

    size_t batch_frames() const override { return d_quick ? word_lanes : 1; }

    void decode(const float* llrs,
                size_t first,
                size_t last,
                const codes::decoder_output& output) override
    {
        const size_t n = d_code->n();
        const size_t k = d_code->k();
        for (size_t frame = first; frame < last; ++frame) {
            const size_t lane = (frame - first) % word_lanes;
            const float* own = llrs + frame * n;
            uint8_t* bits = output.bits + frame * k;
            if (d_quick && lane == 0)
                d_quick->decode(own, std::min(last - frame, word_lanes), bits);
            bool is_met = d_quick && d_quick->meets_checks(lane);
            const bool is_sure = is_met && !d_quick->had_to_guess(lane);
            const bool needs_list = !is_met && d_list;
            if (needs_list)
                is_met = d_list->decode(own, bits);
            if (output.ok != nullptr)
                output.ok[frame] = is_sure || (is_met && was_heard(own)) ? 1 : 0;
            if (output.iterations != nullptr)
                output.iterations[frame] = d_quick && needs_list ? 2 : 1;
        }
    }

private:
    // Silence decodes to a word of zeros, and that passes most CRCs. The last positions
    // of a shortened word are known, so they tell nothing.
    bool was_heard(const float* llrs) const
    {
        const auto heard =
            std::count_if(llrs, llrs + d_tree.unfrozen.back() + 1, [](float llr) {
                return std::abs(llr) > 0.5F / polar_input.per_nat;
            });
        return heard >= d_code->k();
    }

    std::shared_ptr<const polar::code> d_code;
    polar::tree d_tree;
    std::optional<successive_cancellation> d_quick;
    std::unique_ptr<any_list> d_list;
};

} // namespace

std::unique_ptr<codes::decoder_engine> new_polar(std::shared_ptr<const polar::code> code,
                                                 const codes::decoder_options& options)
{
    return std::make_unique<polar_engine>(std::move(code), options);
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(new_polar);

std::unique_ptr<codes::decoder_engine>
polar::make_engine(std::shared_ptr<const code> code,
                   const codes::decoder_options& options)
{
    return HWY_DYNAMIC_DISPATCH(new_polar)(std::move(code), options);
}

} // namespace gr::noma
#endif
