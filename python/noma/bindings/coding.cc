// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/noma/codes/decoder.h>

namespace gr::noma::bindings {
namespace {

struct any_encoder {
    explicit any_encoder(const codes::code::sptr& code) : engine(code->make_encoder()) {}
    std::unique_ptr<codes::encoder_engine> engine;
};

template <class Kernel>
struct coder : shared<Kernel> {
    template <class... Rest>
    explicit coder(const codes::code::sptr& code, const Rest&... rest)
        : shared<Kernel>(code, rest...), k(code->k()), n(code->n())
    {
    }
    ssize_t k;
    ssize_t n;
};

array<uint8_t> encode(coder<any_encoder>& self, const array<uint8_t>& messages)
{
    const ssize_t frames = messages.size() / self.k;
    array<uint8_t> words({ frames, self.n });
    uint8_t* to = words.mutable_data();
    self.run([&](auto& encoder) { encoder.engine->encode(messages.data(), to, frames); });
    return words;
}

py::tuple decode(coder<codes::decoder>& self, const array<float>& llrs, bool soft)
{
    const ssize_t frames = llrs.size() / self.n;
    array<uint8_t> bits({ frames, self.k });
    array<uint8_t> ok(frames);
    array<int32_t> iterations(frames);
    array<float> message_llrs({ soft ? frames : 0, self.k });
    array<float> sent_llrs({ soft ? frames : 0, self.n });
    const codes::decoder_output output{ bits.mutable_data(),
                                        ok.mutable_data(),
                                        iterations.mutable_data(),
                                        soft ? message_llrs.mutable_data() : nullptr,
                                        soft ? sent_llrs.mutable_data() : nullptr };
    self.run([&](auto& decoder) { decoder.decode(llrs.data(), frames, output); });
    return py::make_tuple(bits, ok, iterations, message_llrs, sent_llrs);
}

} // namespace

void bind_coding(py::module& m)
{
    using codes::code;
    py::class_<code, code::sptr>(m, "Code")
        .def_property_readonly("k", &code::k)
        .def_property_readonly("n", &code::n)
        .def_property_readonly("has_soft_output", &code::has_soft_output);
    py::class_<codes::decoder_options>(m, "DecoderOptions")
        .def(py::init<std::string, int, bool, int, int>());
    py::class_<coder<any_encoder>>(m, "Encoder")
        .def(py::init<code::sptr>())
        .def("encode", encode);
    py::class_<coder<codes::decoder>>(m, "Decoder")
        .def(py::init<code::sptr, codes::decoder_options>())
        .def("decode", decode);
}

} // namespace gr::noma::bindings
