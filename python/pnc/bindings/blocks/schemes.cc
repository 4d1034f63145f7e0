#include "blocks.h"

#include <gnuradio/pnc/hpnc.h>
#include <gnuradio/pnc/lattice.h>
#include <gnuradio/pnc/udc.h>

namespace gr::pnc::bindings {

void bind_scheme_blocks(py::module& module)
{
    using core::End, core::HpncFormat, core::Lattice, core::UdcFormat;

    BlockClass<hpnc_layers>(module, "hpnc_layers").def(py::init<const HpncFormat&>());

    BlockClass<hpnc_relay>(module, "hpnc_relay")
        .def(py::init<const HpncFormat&, double>())
        .def("_configure", &hpnc_relay::configure);

    BlockClass<hpnc_demapper>(module, "hpnc_demapper")
        .def(py::init<const HpncFormat&, End, bool, double>())
        .def("_configure", &hpnc_demapper::configure);

    BlockClass<lattice_mapper>(module, "lattice_mapper").def(py::init<Lattice>());

    BlockClass<lattice_relay>(module, "lattice_relay")
        .def(py::init<Lattice, core::DecoderOptions, double>())
        .def("set_noise_var", &lattice_relay::set_noise_var);

    BlockClass<lattice_end>(module, "lattice_end")
        .def(py::init<Lattice, core::DecoderOptions, double>())
        .def("set_noise_var", &lattice_end::set_noise_var);

    BlockClass<udc_mapper>(module, "udc_mapper").def(py::init<const UdcFormat&, int>());
    BlockClass<udc_relay>(module, "udc_relay").def(py::init<const UdcFormat&>());
    BlockClass<udc_end>(module, "udc_end")
        .def(py::init<const UdcFormat&, int, const std::vector<int>&>());
}

} // namespace gr::pnc::bindings
