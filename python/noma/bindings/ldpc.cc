// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/noma/ldpc/decoder.h>
#include <gnuradio/noma/ldpc/encoder.h>

#include "support/require.h"

namespace gr::noma::bindings {
namespace {

array<int> to_array(const std::vector<int>& values)
{
    return array<int>(static_cast<ssize_t>(values.size()), values.data());
}

std::vector<int> to_vector(const array<int>& values)
{
    return { values.data(), values.data() + values.size() };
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

template <class Kernel>
struct coder : shared<Kernel> {
    template <class... Rest>
    explicit coder(const ldpc::code::sptr& code, const Rest&... rest)
        : shared<Kernel>(code, rest...), k(code->k()), n(code->n())
    {
    }
    ssize_t k;
    ssize_t n;
};

array<uint8_t> encode(coder<ldpc::encoder>& self, const array<uint8_t>& messages)
{
    const ssize_t frames = messages.size() / self.k;
    array<uint8_t> words({ frames, self.n });
    uint8_t* to = words.mutable_data();
    self.run([&](auto& encoder) { encoder.encode(messages.data(), to, frames); });
    return words;
}

py::tuple decode(coder<ldpc::decoder>& self, const array<float>& llrs, bool soft)
{
    const ssize_t frames = llrs.size() / self.n;
    array<uint8_t> bits({ frames, self.k });
    array<uint8_t> ok(frames);
    array<int32_t> iterations(frames);
    array<float> message_llrs({ soft ? frames : 0, self.k });
    array<float> sent_llrs({ soft ? frames : 0, self.n });
    const ldpc::decoder_output output{ bits.mutable_data(),
                                       ok.mutable_data(),
                                       iterations.mutable_data(),
                                       soft ? message_llrs.mutable_data() : nullptr,
                                       soft ? sent_llrs.mutable_data() : nullptr };
    self.run([&](auto& decoder) { decoder.decode(llrs.data(), frames, output); });
    return py::make_tuple(bits, ok, iterations, message_llrs, sent_llrs);
}

} // namespace

void bind_ldpc(py::module& m)
{
    using ldpc::code;
    py::class_<code, code::sptr>(m, "Code")
        .def(py::init(&make_code))
        .def_property_readonly("k", &code::k)
        .def_property_readonly("n", &code::n)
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
    py::class_<ldpc::decoder_options>(m, "DecoderOptions")
        .def(py::init<std::string, int, bool, int>());
    py::class_<coder<ldpc::encoder>>(m, "Encoder")
        .def(py::init<code::sptr>())
        .def("encode", encode);
    py::class_<coder<ldpc::decoder>>(m, "Decoder")
        .def(py::init<code::sptr, ldpc::decoder_options>())
        .def("decode", decode);
}

} // namespace gr::noma::bindings
