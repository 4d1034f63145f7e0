// A program of a user's: two BPSK ends, the channel and the relay, from the installed headers.

#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/pnc/coding.h>
#include <gnuradio/pnc/core/ra_code.h>
#include <gnuradio/pnc/core/random.h>
#include <gnuradio/pnc/relay_decoder.h>
#include <gnuradio/pnc/superposition_channel.h>
#include <gnuradio/top_block.h>

#include <iostream>

int main()
{
    using namespace gr::pnc;
    using gnuradio::make_block_sptr;

    const auto code = std::make_shared<core::RaCode>(512, 3, 0);
    const core::Points bpsk{1, -1};
    const auto graph = gr::make_top_block("consumer");
    const core::Channel uplink{{3, 3}, core::Fading::awgn, 0};
    const auto channel = make_block_sptr<superposition_channel>(uplink, code->n());
    const auto plan = core::RelayPlan::full_state(bpsk, bpsk);
    const auto relay = make_block_sptr<relay_decoder>(code, plan, core::DecoderOptions{});
    const auto sink = gr::blocks::vector_sink_b::make();

    std::vector<std::uint8_t> expected(4 * code->k());
    core::Random random(1);
    for (int end = 0; end < 2; ++end) {
        std::vector<std::uint8_t> bits(expected.size());
        for (std::size_t i = 0; i < bits.size(); ++i) {
            bits[i] = random.below(2);
            expected[i] ^= bits[i];
        }
        const auto encode = make_block_sptr<encoder>(code);
        const auto map = make_block_sptr<mapper>(bpsk, code->n());
        graph->connect(gr::blocks::vector_source_b::make(bits), 0, encode, 0);
        graph->connect(encode, 0, map, 0);
        graph->connect(map, 0, channel, end);
    }
    for (int port = 0; port < 3; ++port) {
        graph->connect(channel, port, relay, port);
    }
    graph->connect(relay, 0, sink, 0);
    graph->run();
    const bool right = sink->data() == expected;
    std::cout << sink->data().size()
              << (right ? " bits of the XOR, all right\n" : " bits, wrong\n");
    return right ? 0 : 1;
}
