#include "blocks.h"

#include <gnuradio/pnc/broadcast.h>
#include <gnuradio/pnc/coding.h>
#include <gnuradio/pnc/demapper.h>
#include <gnuradio/pnc/error_counter.h>
#include <gnuradio/pnc/pattern.h>
#include <gnuradio/pnc/relay_decoder.h>
#include <gnuradio/pnc/superposition_channel.h>

namespace gr::pnc::bindings {

void bind_relaying_blocks(py::module& module)
{
    using core::BroadcastFormat, core::CodePtr, core::DecoderOptions, core::End;

    BlockClass<encoder>(module, "encoder").def(py::init<CodePtr, int>());

    BlockClass<decoder>(module, "decoder")
        .def(py::init<CodePtr, DecoderOptions>())
        .def("_set_options", &decoder::set_options);

    BlockClass<mapper>(module, "mapper")
        .def(py::init<core::Points, int>())
        .def("_set_points", &mapper::set_points);

    BlockClass<demapper>(module, "demapper")
        .def(py::init<core::Demapper, int, int, double>())
        .def("set_noise_var", &demapper::set_noise_var);

    BlockClass<superposition_channel>(module, "superposition_channel")
        .def(py::init<core::Channel, int>())
        .def("power", &superposition_channel::power, "The sources' mean power so far.")
        .def("_set_channel", &superposition_channel::set_channel);

    py::class_<relay_ports>(module, "RelayPorts").def(py::init<int, bool, bool>());

    BlockClass<relay_decoder>(module, "relay_decoder")
        .def(py::init<CodePtr, const core::RelayPlan&, DecoderOptions, double, int, relay_ports>())
        .def("_configure", &relay_decoder::configure)
        .def("set_noise_var", &relay_decoder::set_noise_var);

    BlockClass<broadcast_mapper>(module, "broadcast_mapper").def(py::init<BroadcastFormat>());

    BlockClass<broadcast_demapper>(module, "broadcast_demapper")
        .def(py::init<BroadcastFormat, double>())
        .def("set_noise_var", &broadcast_demapper::set_noise_var);

    BlockClass<recovery>(module, "recovery").def(py::init<const BroadcastFormat&, End>());

    BlockClass<end_decoder>(module, "end_decoder")
        .def(py::init<const BroadcastFormat&, End, DecoderOptions>())
        .def("_set_options", &end_decoder::set_options);

    py::class_<error_counts>(module, "ErrorCounts")
        .def_readonly("bits", &error_counts::bits)
        .def_readonly("bit_errors", &error_counts::bit_errors)
        .def_readonly("frames", &error_counts::frames)
        .def_readonly("frame_errors", &error_counts::frame_errors)
        .def_readonly("missed", &error_counts::missed)
        .def("__repr__", [](const error_counts& c) {
            return py::str("ErrorCounts(bits={}, bit_errors={}, frames={}, frame_errors={}, "
                           "missed={})")
                .format(c.bits, c.bit_errors, c.frames, c.frame_errors, c.missed);
        });

    BlockClass<error_counter>(module, "error_counter")
        .def(py::init<int, int>())
        .def("counts", &error_counter::counts)
        .def("reset", &error_counter::reset);

    py::class_<pattern_source, gr::sync_block, std::shared_ptr<pattern_source>>(module,
                                                                                "pattern_source")
        .def(py::init<int, core::Sender, std::uint64_t>());

    py::class_<pattern_counter, error_counter, std::shared_ptr<pattern_counter>>(module,
                                                                                 "pattern_counter")
        .def(py::init<int, core::Sender, std::uint64_t, int>())
        .def(py::init<int, int, int, std::uint64_t, int>());
}

} // namespace gr::pnc::bindings
