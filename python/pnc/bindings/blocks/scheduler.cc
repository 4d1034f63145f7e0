// The base of the C++ blocks, and what Python blocks need to know but GNU Radio does not tell them.

#include "blocks.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <typeinfo>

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

/// The C++ type and the alias of each block that this one's first output reaches, once it starts.
std::vector<std::pair<std::string, std::string>> readers_of(const gr::block& block)
{
    std::vector<std::pair<std::string, std::string>> readers;
    std::vector<const gr::block*> writers{&block};
    while (!writers.empty()) {
        const auto detail = writers.back()->detail();
        writers.pop_back();
        if (!detail || detail->noutputs() == 0) {
            continue;
        }
        for (std::size_t i = 0; i < detail->output(0)->nreaders(); ++i) {
            const gr::block& reader = *detail->output(0)->reader(i)->link();
            readers.emplace_back(typeid(reader).name(), reader.alias());
            writers.push_back(&reader);
        }
    }
    return readers;
}

/// Ends the source that feeds this block. One that gives nothing would never see its readers go.
void end_source_of(const gr::block& block)
{
    auto source = block.detail()->input(0)->buffer()->link();
    while (source->detail()->ninputs() > 0) {
        source = source->detail()->input(0)->buffer()->link();
    }
    source->_post(pmt::intern("system"), pmt::cons(pmt::intern("done"), pmt::from_long(1)));
}

} // namespace

void bind_scheduler(py::module& module)
{
    py::class_<frame_block, gr::block, gr::basic_block, std::shared_ptr<frame_block>>(module,
                                                                                      "frame_block")
        .def("set_length_key",
             &frame_block::set_length_key,
             "Tags of this key hold a packet's length, and follow the block's change of rate.");

    module.def("input_has_ended", &input_has_ended);
    module.def("readers_of", &readers_of);
    module.def("end_source_of", &end_source_of);
    module.def("is_in_flowgraph", &is_in_flowgraph);
}

} // namespace gr::pnc::bindings
