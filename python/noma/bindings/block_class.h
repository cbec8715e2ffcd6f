// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

#include <gnuradio/noma/blocks/stream_block.h>

namespace gr::noma::bindings {

//! Declares a block, with the constructor that takes `Arguments`.
template <class Block, class... Arguments>
auto block_class(py::module& m, const char* name)
{
    using declared =
        py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;
    declared block(m, name);
    block.def(py::init([](const Arguments&... arguments) {
        return gnuradio::make_block_sptr<Block>(arguments...);
    }));
    if constexpr (std::is_base_of_v<blocks::stream_block, Block>)
        block.def("_allow_leftovers", [](Block& self) { self.allow_leftovers(); });
    return block;
}

//! For a method that waits for the block's own thread.
using without_gil = py::call_guard<py::gil_scoped_release>;

} // namespace gr::noma::bindings
