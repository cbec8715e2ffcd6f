// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/noma/codes/composite.h>
#include <gnuradio/noma/polar/code.h>
#include <gnuradio/noma/turbo/code.h>

namespace gr::noma::bindings {
namespace {

template <class Family>
using code_class = py::class_<Family, codes::code, std::shared_ptr<Family>>;

std::shared_ptr<turbo::code> make_turbo(bool is_lte, const array<int>& order, int fillers)
{
    const auto kind = is_lte ? turbo::encoders::lte : turbo::encoders::four_state;
    return std::make_shared<turbo::code>(kind, to_vector(order), fillers);
}

std::shared_ptr<polar::code> make_polar(int length,
                                        const array<int>& message,
                                        const array<int>& checks,
                                        const array<uint32_t>& columns,
                                        uint32_t target,
                                        int steering)
{
    return std::make_shared<polar::code>(
        length,
        to_vector(message),
        polar::checks{ to_vector(checks), to_vector(columns), target, steering });
}

std::shared_ptr<codes::selected> make_selected(const codes::code::sptr& inner,
                                               const array<int>& sent,
                                               const array<int>& zeros)
{
    return std::make_shared<codes::selected>(inner, to_vector(sent), to_vector(zeros));
}

} // namespace

void bind_families(py::module& m)
{
    using code = codes::code::sptr;
    code_class<turbo::code>(m, "TurboCode").def(py::init(&make_turbo));
    code_class<polar::code>(m, "PolarCode").def(py::init(&make_polar));
    code_class<codes::selected>(m, "Selected").def(py::init(&make_selected));
    code_class<codes::checked>(m, "Checked").def(py::init<code, uint64_t>());
    code_class<codes::concatenated>(m, "Concatenated")
        .def(py::init<std::vector<code>, bool>());
}

} // namespace gr::noma::bindings
