// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/registry.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/block_registry.h>

namespace gr::noma::blocks {
namespace {

// The registry offers no way to list its blocks. An explicit instantiation may name a
// private member, and so hands these two out. They are alike in every 3.10 release, and
// a change to them would stop the build.
using block_table = std::map<std::string, gr::block*>;
block_table& table_of(block_registry& registry);
gr::thread::mutex& mutex_of(block_registry& registry);

template <block_table block_registry::*Table, gr::thread::mutex block_registry::*Mutex>
struct registry_members {
    friend block_table& table_of(block_registry& registry) { return registry.*Table; }
    friend gr::thread::mutex& mutex_of(block_registry& registry)
    {
        return registry.*Mutex;
    }
};
template struct registry_members<&block_registry::primitive_map,
                                 &block_registry::d_mutex>;

size_t connections(gr::block& sender, const pmt::pmt_t& receiver)
{
    size_t count = 0;
    const pmt::pmt_t ports = sender.message_ports_out();
    for (size_t i = 0; i < pmt::length(ports); ++i)
        for (pmt::pmt_t list = sender.message_subscribers(pmt::vector_ref(ports, i));
             pmt::is_pair(list);
             list = pmt::cdr(list))
            count += pmt::eq(pmt::caar(list), receiver) ? 1 : 0;
    return count;
}

} // namespace

size_t running_senders_to(gr::block& receiver)
{
    const pmt::pmt_t alias = receiver.alias_pmt();
    const gr::thread::scoped_lock guard(mutex_of(global_block_registry));
    size_t count = 0;
    for (const auto& [name, block] : table_of(global_block_registry)) {
        const size_t found = connections(*block, alias);
        if (found != 0 && block->detail() && !block->detail()->done())
            count += found;
    }
    return count;
}

gr::block* block_being_built(const std::string& name)
{
    const gr::thread::scoped_lock guard(mutex_of(global_block_registry));
    for (const auto& [symbol, block] : table_of(global_block_registry))
        if (block->name() == name && block->weak_from_this().expired() &&
            !block->detail())
            return block;
    return nullptr;
}

} // namespace gr::noma::blocks
