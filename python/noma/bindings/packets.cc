// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_class.h"

#include <gnuradio/noma/blocks/bytes.h>
#include <gnuradio/noma/blocks/pdu.h>

#include "support/require.h"

namespace gr::noma::bindings {
namespace {

array<uint8_t> encode_packet(const packet_codec& codec,
                             uint32_t stream,
                             uint64_t offset,
                             const std::string& data,
                             uint8_t kind)
{
    array<uint8_t> bits(static_cast<ssize_t>(codec.bits()));
    codec.encode({ stream, offset, { data.begin(), data.end() }, kind },
                 bits.mutable_data());
    return bits;
}

py::object decode_packet(const packet_codec& codec, const array<uint8_t>& bits)
{
    require(static_cast<size_t>(bits.size()) == codec.bits(),
            "a packet has ",
            codec.bits(),
            " bits, not ",
            bits.size());
    const std::optional<packet> found = codec.decode(bits.data());
    if (!found)
        return py::none();
    const py::bytes data(std::string(found->data.begin(), found->data.end()));
    return py::make_tuple(found->stream, found->offset, data, found->kind);
}

template <class Sink>
auto counts_of(Sink& sink)
{
    const blocks::receiving_counts counts = sink.counts();
    return std::tuple(counts.received, counts.incomplete, counts.damaged);
}

} // namespace

void bind_packets(py::module& m)
{
    py::class_<packet_codec>(m, "PacketCodec")
        .def(py::init<size_t, std::vector<uint8_t>>())
        .def_readonly_static("overhead", &packet_codec::overhead)
        .def_property_readonly("capacity", &packet_codec::capacity)
        .def("_encode", encode_packet)
        .def("_decode", decode_packet);
    block_class<blocks::pdu_source, std::vector<packet_codec>, std::vector<std::string>>(
        m, "pdu_source")
        .def("follow", &blocks::pdu_source::follow)
        .def(
            "counts",
            [](blocks::pdu_source& self) {
                const blocks::sending_counts counts = self.counts();
                return std::tuple(counts.sent, counts.waiting, counts.dropped);
            },
            without_gil());
    block_class<blocks::byte_cutter, std::vector<packet_codec>>(m, "byte_cutter")
        .def("counts", [](const blocks::byte_cutter& self) {
            return std::tuple(self.bytes_sent(), self.bytes_waiting(), 0);
        });
    using modem = std::shared_ptr<blocks::burst_receiver>;
    block_class<blocks::pdu_sink, packet_codec, int, modem, bool>(m, "pdu_sink")
        .def("counts", counts_of<blocks::pdu_sink>, without_gil());
    block_class<blocks::byte_joiner, packet_codec, int, modem>(m, "byte_joiner")
        .def("counts", counts_of<blocks::byte_joiner>, without_gil());
}

} // namespace gr::noma::bindings
