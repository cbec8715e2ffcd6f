// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/noma/ldpc/code.h>

namespace gr::noma::bindings {
namespace {

array<int> to_array(const std::vector<int>& values)
{
    return array<int>(static_cast<ssize_t>(values.size()), values.data());
}

ldpc::code::sptr make_code(int size,
                           int rows,
                           int columns,
                           const array<int>& entries,
                           const array<int>& sent,
                           const array<int>& fillers,
                           const array<int>& inverted)
{
    std::vector<ldpc::circulant> circulants(entries.size() / 3);
    for (size_t i = 0; i < circulants.size(); ++i)
        circulants[i] = { entries.data()[3 * i],
                          entries.data()[3 * i + 1],
                          entries.data()[3 * i + 2] };
    return std::make_shared<ldpc::code>(size,
                                        rows,
                                        columns,
                                        std::move(circulants),
                                        to_vector(sent),
                                        to_vector(fillers),
                                        to_vector(inverted));
}

array<int> circulants_of(const ldpc::code& code)
{
    array<int> entries({ code.circulants().size(), size_t{ 3 } });
    int* to = entries.mutable_data();
    for (const auto [row, column, shift] : code.circulants())
        for (const int value : { row, column, shift })
            *to++ = value;
    return entries;
}

} // namespace

void bind_ldpc(py::module& m)
{
    using ldpc::code;
    py::class_<code, codes::code, code::sptr>(m, "LdpcCode")
        .def(py::init(&make_code))
        .def_property_readonly("rank", &code::rank)
        .def_property_readonly("circulant_size", &code::circulant_size)
        .def_property_readonly("block_rows", &code::block_rows)
        .def_property_readonly("block_columns", &code::block_columns)
        .def_property_readonly("circulants", circulants_of)
        .def_property_readonly("inverted_bits",
                               [](const code& c) { return to_array(c.inverted_bits()); })
        .def_property_readonly(
            "message_positions",
            [](const code& c) { return to_array(c.message_positions()); })
        .def_property_readonly("sent_positions",
                               [](const code& c) { return to_array(c.sent_positions()); })
        .def_property_readonly("filler_positions", [](const code& c) {
            return to_array(c.filler_positions());
        });
}

} // namespace gr::noma::bindings
