#include "ports.h"

#include <gnuradio/pnc/core/udc.h>
#include <gnuradio/pnc/udc.h>

#include <algorithm>

namespace gr::pnc {
namespace {

const core::UdcFormat& validated(const core::UdcFormat& format)
{
    format.validate();
    return format;
}

std::vector<port_size> user_ports(const core::UdcFormat& format, const std::vector<int>& users)
{
    core::require(!users.empty(), "an end needs a sender");
    std::vector<port_size> ports;
    for (const int user : users) {
        core::require(user >= 0 && user < validated(format).users(), "there is no such user");
        ports.push_back(bit_port(format.packing(user).bits()));
    }
    return ports;
}

void tag_erasures(frame& frame, const std::vector<std::uint8_t>& indices, int k)
{
    long words = 0;
    for (int word = 0; word < k; ++word) {
        bool lost = false;
        for (std::size_t i = word; i < indices.size(); i += k) {
            lost = lost || indices[i] == core::erased;
        }
        words += lost ? 1 : 0;
    }
    frame.set_tag(tags::erasures, pmt::from_long(words));
}

} // namespace

udc_mapper::udc_mapper(const core::UdcFormat& format, int user)
    : frame_block(
          "pnc_udc_mapper", user_ports(format, {user}), {complex_port(validated(format).n())}),
      format_(format),
      user_(user),
      indices_(format.k)
{
}

void udc_mapper::process(frame& frame, int /*worker*/)
{
    format_.packing(user_).pack(frame.input<std::uint8_t>(0), indices_.data());
    format_.modulate(user_, indices_.data(), frame.output<gr_complex>(0));
}

udc_relay::udc_relay(const core::UdcFormat& format)
    : frame_block("pnc_udc_relay",
                  std::vector(1 + format.users(), complex_port(validated(format).n())),
                  {complex_port(validated(format).length())}),
      format_(format),
      indices_(format.users() * format.k)
{
}

void udc_relay::process(frame& frame, int /*worker*/)
{
    std::vector<core::Gain> gains(format_.users());
    for (int user = 0; user < format_.users(); ++user) {
        gains[user] = {frame.input<gr_complex>(1 + user), true};
    }
    core::udc_receive(
        format_, frame.input<gr_complex>(0), gains, indices_.data(), frame.output<gr_complex>(0));
    tag_erasures(frame, indices_, format_.k);
}

udc_end::udc_end(const core::UdcFormat& format, int user, const std::vector<int>& senders)
    : frame_block("pnc_udc_end",
                  {complex_port(validated(format).length()),
                   complex_port(format.length()),
                   user_ports(format, {user})[0]},
                  user_ports(format, senders)),
      format_(format),
      user_(user),
      senders_(senders),
      own_(format.k),
      indices_(format.users() * format.k)
{
}

void udc_end::process(frame& frame, int /*worker*/)
{
    format_.packing(user_).pack(frame.input<std::uint8_t>(2), own_.data());
    const core::Gain h{frame.input<gr_complex>(1), true};
    core::udc_recover(format_, user_, frame.input<gr_complex>(0), h, own_.data(), indices_.data());
    for (std::size_t port = 0; port < senders_.size(); ++port) {
        const int sender = senders_[port];
        format_.packing(sender).unpack(&indices_[sender * format_.k],
                                       frame.output<std::uint8_t>(port));
    }
    tag_erasures(frame, indices_, format_.k);
}

} // namespace gr::pnc
