#pragma once

// The blocks of UDC-based PNC. A user's frame has format.packing(user).bits() bits.

#include <gnuradio/pnc/core/udc_format.h>
#include <gnuradio/pnc/frame_block.h>

namespace gr::pnc {

/// From one user's bits to its symbols.
class udc_mapper : public frame_block
{
public:
    udc_mapper(const core::UdcFormat& format, int user);

private:
    void process(frame& frame, int worker) override;

    const core::UdcFormat format_;
    const int user_;
    std::vector<std::uint8_t> indices_;
};

/// Inputs y and each user's gain. Outputs the broadcast.
class udc_relay : public frame_block
{
public:
    explicit udc_relay(const core::UdcFormat& format);

private:
    void process(frame& frame, int worker) override;

    const core::UdcFormat format_;
    std::vector<std::uint8_t> indices_;
};

/// Inputs y, h and the user's own bits. Outputs the bits of each of `senders`.
class udc_end : public frame_block
{
public:
    udc_end(const core::UdcFormat& format, int user, const std::vector<int>& senders);

private:
    void process(frame& frame, int worker) override;

    const core::UdcFormat format_;
    const int user_;
    const std::vector<int> senders_;
    std::vector<std::uint8_t> own_;
    std::vector<std::uint8_t> indices_;
};

} // namespace gr::pnc
