#pragma once

#include <gnuradio/block.h>

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

namespace gr::pnc {

/// Keys of the tags on the first item of a frame.
namespace tags {
constexpr const char* frame = "pnc_frame";           ///< its number, from 0
constexpr const char* map = "pnc_map";               ///< the network map's number, from 1
constexpr const char* iterations = "pnc_iterations"; ///< how many the decoder took
constexpr const char* converged = "pnc_converged";   ///< a boolean
constexpr const char* erasures = "pnc_erasures";     ///< codewords with a decision outside the code
constexpr const char* length = "packet_len";         ///< by default; see set_length_key

/// From a Slot Receiver: the number that each node gave the frame. It is absent for an end that
/// was not heard.
constexpr const char* frame_a = "pnc_frame_a";
constexpr const char* frame_b = "pnc_frame_b";
constexpr const char* frame_relay = "pnc_frame_relay";
} // namespace tags

/// What one port carries in one frame.
struct port_size {
    std::size_t item_size;
    std::size_t items;
    bool holds_bits = false; ///< then an input byte above 1 earns a warning

    template <class Item>
    static port_size of(std::int64_t items)
    {
        return {sizeof(Item), checked(items)};
    }

    static std::size_t checked(std::int64_t items);
};

/// All the items of one frame, on every port.
class frame
{
public:
    std::uint64_t number() const { return number_; }

    template <class Item>
    const Item* input(std::size_t port) const
    {
        return reinterpret_cast<const Item*>(inputs_[port].data());
    }

    template <class Item>
    Item* output(std::size_t port)
    {
        return reinterpret_cast<Item*>(outputs_[port].data());
    }

    /// The value of a tag that came with input 0, or PMT_NIL.
    pmt::pmt_t find_tag(const char* key) const;

    /// Tags the first item of every output, in place of any incoming tag of that key.
    void set_tag(const char* key, const pmt::pmt_t& value);

    void drop_tag(const char* key);

    /// The frame then gives no output.
    void discard() { discarded_ = true; }

private:
    friend class frame_block;

    std::uint64_t number_ = 0;
    std::vector<std::vector<char>> inputs_;
    std::vector<std::vector<char>> outputs_;
    std::vector<tag_t> tags_; ///< offsets count from the frame's start on input 0
    std::string failure_;
    bool discarded_ = false;
    std::atomic<bool> processed_ = false;
};

/// A block that works on whole frames of any size, however the scheduler cuts the streams.
///
/// It collects a frame inside, hands it out in pieces, and drains at the end of input. Tags of
/// input 0 reach the same relative place in the frame on every output. Every start begins a new
/// frame 0, because the scheduler empties its buffers then, also on unlock. Make any such block
/// with `gnuradio::make_block_sptr<block>(arguments...)`.
class frame_block : public gr::block
{
public:
    static constexpr int max_threads = 64;

    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override;
    bool start() override;
    bool stop() override;

    /// Tags of this key hold the length of a packet, and follow the block's change of rate.
    void set_length_key(const std::string& key);

protected:
    /// Outputs past `required_outputs` may stay unconnected. With several threads, frames are
    /// processed side by side and leave in order.
    frame_block(const std::string& name,
                std::vector<port_size> inputs,
                std::vector<port_size> outputs,
                int required_outputs = 1,
                int threads = 1);

    /// For an input of own bits, which wait while their frames are on the way through a relay.
    /// Their source gets a buffer for many frames, so that it can go on feeding the transmitter.
    void let_frames_wait_at(std::size_t input);

    /// `worker` counts the threads from 0. An exception is logged and ends the stream.
    virtual void process(frame& frame, int worker) = 0;

private:
    std::size_t capacity() const { return threads_ == 1 ? 1 : 6 * threads_; }
    bool collect(gr_vector_int& available, gr_vector_const_void_star& inputs);
    void take(int port, std::size_t items, const void*& source);
    void warn_of_packed_bytes(const frame& frame);
    void submit();
    void run(frame& frame, int worker);
    void work_off(int worker);
    void emit(gr_vector_int& space, gr_vector_void_star& outputs);
    void give(int port, std::size_t items, void*& destination);
    std::unique_ptr<frame> new_frame();

    const std::vector<port_size> inputs_;
    const std::vector<port_size> outputs_;
    const int threads_;
    std::uint64_t frames_ = 0;
    bool warned_of_packed_bytes_ = false;
    std::vector<std::size_t> collected_;
    std::vector<std::size_t> emitted_;
    std::unique_ptr<frame> filling_;
    std::deque<std::unique_ptr<frame>> in_flight_;
    std::vector<std::unique_ptr<frame>> spare_;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<frame*> waiting_;
    pmt::pmt_t length_key_ = pmt::intern(tags::length);
    bool stopping_ = false;
    std::vector<std::thread> workers_;
};

} // namespace gr::pnc
