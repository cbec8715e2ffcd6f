// SPDX-License-Identifier: GPL-3.0-or-later
#include "uplink/check_order.h"

#include "support/buffer.h"

#include <algorithm>

namespace gr::noma {
namespace {

using check = std::vector<uint32_t>;

// A check says nothing if it has a bit that is in no other, and is never sent or known.
std::vector<check> useful_checks(const ldpc::code& code)
{
    const int z = code.circulant_size();
    std::vector<int> uses(static_cast<size_t>(code.block_columns()) * z);
    for (const auto* known :
         { &code.sent_positions(), &code.filler_positions(), &code.message_positions() })
        for (const int column : *known)
            uses[column] = 1;
    const std::vector<ldpc::circulant>& blocks = code.circulants();
    for (const ldpc::circulant& block : blocks)
        for (int i = 0; i < z; ++i)
            ++uses[block.column * z + i];

    std::vector<check> checks;
    const auto is_lone = [&](uint32_t column) { return uses[column] == 1; };
    for (auto first = blocks.begin(), last = first; first != blocks.end(); first = last) {
        last = std::find_if(first, blocks.end(), [&](const auto& block) {
            return block.row != first->row;
        });
        for (int i = 0; i < z; ++i) {
            check columns;
            for (auto block = first; block != last; ++block)
                columns.push_back(block->column * z + (i + block->shift) % z);
            if (std::none_of(columns.begin(), columns.end(), is_lone))
                checks.push_back(std::move(columns));
        }
    }
    return checks;
}

bool can_join(const std::vector<const check*>& step, const check& next)
{
    return std::all_of(step.begin(), step.end(), [&](const check* other) {
        return other->size() == next.size() &&
               std::find_first_of(
                   next.begin(), next.end(), other->begin(), other->end()) == next.end();
    });
}

} // namespace

check_order::check_order(const ldpc::code& code, size_t slots, uint32_t spare)
{
    std::vector<const check*> step;
    const auto end_step = [&] {
        for (size_t edge = 0; edge < step[0]->size(); ++edge)
            for (size_t slot = 0; slot < slots; ++slot)
                columns.push_back(slot < step.size() ? (*step[slot])[edge] : spare);
        starts.push_back(starts.back() + step[0]->size());
        step.clear();
    };

    // Neighbouring checks of an accumulator wait for each other, so several stretches of
    // it are swept side by side.
    constexpr size_t stretches = 4;
    const std::vector<check> checks = useful_checks(code);
    const size_t length = div_up(checks.size(), stretches);
    for (size_t first = 0; first < length; ++first)
        for (size_t i = first; i < checks.size(); i += length) {
            if (step.size() == slots || !can_join(step, checks[i]))
                end_step();
            step.push_back(&checks[i]);
        }
    if (!step.empty())
        end_step();
}

} // namespace gr::noma
