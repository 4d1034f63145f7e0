#pragma once

// All that needs GNU Radio. An install without it leaves this folder out.

#include "../bindings.h"

#include <gnuradio/pnc/frame_block.h>

namespace gr::pnc::bindings {

template <class Block>
using BlockClass = py::class_<Block, frame_block, std::shared_ptr<Block>>;

} // namespace gr::pnc::bindings
