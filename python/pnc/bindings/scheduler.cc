// The base of the C++ blocks, and what Python blocks need to know but GNU Radio does not tell them.

#include "bindings.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

namespace gr::pnc::bindings {
namespace {

bool input_has_ended(const gr::block& block)
{
    const auto reader = block.detail()->input(0);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->done() && reader->items_available() == 0;
}

/// Whether anything but its Python object owns the block, as a flowgraph does.
bool is_in_flowgraph(gr::basic_block& block) { return block.weak_from_this().use_count() > 1; }

} // namespace

void bind_scheduler(py::module& module)
{
    py::class_<frame_block, gr::block, gr::basic_block, std::shared_ptr<frame_block>>(module,
                                                                                      "frame_block")
        .def("set_length_key",
             &frame_block::set_length_key,
             "Tags of this key hold a packet's length, and follow the block's change of rate.");

    module.def("input_has_ended", &input_has_ended);
    module.def("is_in_flowgraph", &is_in_flowgraph);
}

} // namespace gr::pnc::bindings
