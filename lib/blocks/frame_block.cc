#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/pnc/core/types.h>
#include <gnuradio/pnc/frame_block.h>

#include <algorithm>
#include <cstring>
#include <numeric>

namespace gr::pnc {
namespace {

io_signature::sptr signature(const std::vector<port_size>& ports, int required)
{
    std::vector<int> sizes;
    sizes.reserve(ports.size());
    for (const auto& port : ports) {
        sizes.push_back(static_cast<int>(port.item_size));
    }
    return io_signature::makev(required, static_cast<int>(ports.size()), sizes);
}

} // namespace

std::size_t port_size::checked(std::int64_t items)
{
    core::require(items >= 1 && items <= 1 << 25,
                  "a frame must have from 1 to 2^25 items, not " + std::to_string(items));
    return items;
}

pmt::pmt_t frame::find_tag(const char* key) const
{
    const auto symbol = pmt::intern(key);
    const auto found = std::find_if(
        tags_.begin(), tags_.end(), [&](const tag_t& tag) { return pmt::eq(tag.key, symbol); });
    return found == tags_.end() ? pmt::PMT_NIL : found->value;
}

void frame::set_tag(const char* key, const pmt::pmt_t& value)
{
    drop_tag(key);
    tag_t& tag = tags_.emplace_back();
    tag.offset = 0;
    tag.key = pmt::intern(key);
    tag.value = value;
}

void frame::drop_tag(const char* key)
{
    const auto symbol = pmt::intern(key);
    const auto matches = [&](const tag_t& tag) { return pmt::eq(tag.key, symbol); };
    tags_.erase(std::remove_if(tags_.begin(), tags_.end(), matches), tags_.end());
}

frame_block::frame_block(const std::string& name,
                         std::vector<port_size> inputs,
                         std::vector<port_size> outputs,
                         int required_outputs,
                         int threads)
    : gr::block(name,
                signature(inputs, static_cast<int>(inputs.size())),
                signature(outputs, required_outputs)),
      inputs_(std::move(inputs)),
      outputs_(std::move(outputs)),
      threads_(threads),
      collected_(inputs_.size()),
      emitted_(outputs_.size()),
      filling_(new_frame())
{
    core::require(threads >= 1 && threads <= max_threads,
                  "threads must be from 1 to 64, not " + std::to_string(threads));
    set_tag_propagation_policy(TPP_CUSTOM);
}

// The scheduler makes every input's buffer at least twice as large as the block's decimation.
void frame_block::let_frames_wait_at(std::size_t input)
{
    constexpr std::size_t frames = 64;
    constexpr std::size_t most_items = 1 << 21;
    set_relative_rate(1, std::min(frames * inputs_.at(input).items, most_items) / 2);
}

std::unique_ptr<frame> frame_block::new_frame()
{
    auto result = std::make_unique<frame>();
    for (const auto& port : inputs_) {
        result->inputs_.emplace_back(port.items * port.item_size);
    }
    for (const auto& port : outputs_) {
        result->outputs_.emplace_back(port.items * port.item_size);
    }
    return result;
}

bool frame_block::start()
{
    stopping_ = false;
    frames_ = 0;
    in_flight_.clear();
    filling_->tags_.clear();
    std::fill(collected_.begin(), collected_.end(), 0);
    std::fill(emitted_.begin(), emitted_.end(), 0);
    for (int worker = 0; threads_ > 1 && worker < threads_; ++worker) {
        workers_.emplace_back(&frame_block::work_off, this, worker);
    }
    return true;
}

bool frame_block::stop()
{
    {
        const std::lock_guard lock(mutex_);
        stopping_ = true;
    }
    changed_.notify_all();
    for (auto& worker : workers_) {
        worker.join();
    }
    workers_.clear();
    if (collected_[0] != 0 && detail() && detail()->input(0)->done() &&
        detail()->input(0)->items_available() == 0) {
        d_logger->warn("the input ended {:d} items into a frame of {:d}; they were not processed",
                       collected_[0],
                       inputs_[0].items);
    }
    return true;
}

void frame_block::set_length_key(const std::string& key)
{
    const std::lock_guard lock(mutex_);
    length_key_ = pmt::intern(key);
}

// The scheduler can wait for all inputs but not for any. Yet an end node must take in its own
// bits while the broadcast is still on its way, or their source would stall. So ask for an input
// that is known to have something.
void frame_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), 0);
    bool ended = false;
    for (std::size_t port = 0; port < required.size(); ++port) {
        const auto reader = detail()->input(port);
        const gr::thread::scoped_lock lock(*reader->mutex());
        ended = ended || reader->done();
        if (in_flight_.empty() && reader->items_available() > 0 &&
            collected_[port] + 1 < inputs_[port].items) {
            required[port] = 1;
            return;
        }
    }
    const bool must_emit = !in_flight_.empty() && (ended || in_flight_.size() == capacity() ||
                                                   in_flight_.front()->processed_);
    if (!must_emit) {
        std::fill(required.begin(), required.end(), 1);
    }
}

int frame_block::general_work(int noutput_items,
                              gr_vector_int& available,
                              gr_vector_const_void_star& inputs,
                              gr_vector_void_star& outputs)
{
    const gr_vector_int offered = available;
    gr_vector_int space(outputs.size(), noutput_items);
    emit(space, outputs);
    while (in_flight_.size() < capacity() && collect(available, inputs)) {
        submit();
        emit(space, outputs);
    }
    const bool idle =
        available == offered &&
        std::all_of(space.begin(), space.end(), [&](int left) { return left == noutput_items; });
    if (idle && !in_flight_.empty()) {
        // Only waits for a frame that is being computed, never for input.
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [this] { return in_flight_.front()->processed_.load(); });
        lock.unlock();
        emit(space, outputs);
    }
    if (!in_flight_.empty() && in_flight_.front()->processed_ &&
        !in_flight_.front()->failure_.empty()) {
        d_logger->error("{:s}", in_flight_.front()->failure_);
        return WORK_DONE;
    }
    return WORK_CALLED_PRODUCE;
}

// A port's last item stays in its buffer until every port can finish the frame: the scheduler
// ends a sink as soon as one finished input is empty.
bool frame_block::collect(gr_vector_int& available, gr_vector_const_void_star& inputs)
{
    const int ports = static_cast<int>(inputs.size());
    bool complete = true;
    for (int port = 0; port < ports; ++port) {
        complete = complete && collected_[port] + available[port] >= inputs_[port].items;
    }
    for (int port = 0; port < ports; ++port) {
        const std::size_t wanted = inputs_[port].items - collected_[port] - (complete ? 0 : 1);
        const auto items = std::min<std::size_t>(wanted, available[port]);
        take(port, items, inputs[port]);
        available[port] -= static_cast<int>(items);
    }
    return complete;
}

void frame_block::take(int port, std::size_t items, const void*& source)
{
    if (port == 0) {
        std::vector<tag_t> found;
        get_tags_in_window(found, 0, 0, items);
        for (auto& tag : found) {
            tag.offset = tag.offset - nitems_read(0) + collected_[0];
            filling_->tags_.push_back(tag);
        }
    }
    const std::size_t size = inputs_[port].item_size;
    std::memcpy(filling_->inputs_[port].data() + collected_[port] * size, source, items * size);
    source = static_cast<const char*>(source) + items * size;
    collected_[port] += items;
    consume(port, static_cast<int>(items));
}

void frame_block::warn_of_packed_bytes(const frame& frame)
{
    for (std::size_t port = 0; port < inputs_.size() && !warned_of_packed_bytes_; ++port) {
        const auto& bytes = frame.inputs_[port];
        if (inputs_[port].holds_bits &&
            (std::accumulate(bytes.begin(), bytes.end(), char{}, std::bit_or<char>()) & ~1) != 0) {
            warned_of_packed_bytes_ = true;
            d_logger->warn("input {:d} has a byte above 1, and only its lowest bit is used. If the "
                           "bytes are packed, insert Unpack K Bits with K = 8 "
                           "(blocks.unpack_k_bits_bb) before this block",
                           port);
        }
    }
}

void frame_block::submit()
{
    frame& full = *filling_;
    warn_of_packed_bytes(full);
    full.number_ = frames_++;
    full.processed_ = false;
    full.discarded_ = false;
    in_flight_.push_back(std::move(filling_));
    if (spare_.empty()) {
        spare_.push_back(new_frame());
    }
    filling_ = std::move(spare_.back());
    spare_.pop_back();
    filling_->tags_.clear();
    std::fill(collected_.begin(), collected_.end(), 0);

    if (threads_ == 1) {
        run(full, 0);
        full.processed_ = true;
        return;
    }
    {
        const std::lock_guard lock(mutex_);
        waiting_.push_back(&full);
    }
    changed_.notify_all();
}

void frame_block::run(frame& frame, int worker)
{
    try {
        frame.set_tag(tags::frame, pmt::from_long(static_cast<long>(frame.number())));
        process(frame, worker);
    } catch (const std::exception& error) {
        frame.failure_ = error.what();
    }
}

void frame_block::work_off(int worker)
{
    std::unique_lock lock(mutex_);
    while (true) {
        changed_.wait(lock, [this] { return stopping_ || !waiting_.empty(); });
        if (waiting_.empty()) {
            return;
        }
        frame& next = *waiting_.front();
        waiting_.pop_front();
        lock.unlock();
        run(next, worker);
        lock.lock();
        next.processed_ = true;
        // Under a backlog, one waking of the scheduler serves several frames.
        if (waiting_.size() <= static_cast<std::size_t>(threads_)) {
            changed_.notify_all();
            detail()->d_tpb.notify_msg();
        }
    }
}

void frame_block::emit(gr_vector_int& space, gr_vector_void_star& outputs)
{
    while (!in_flight_.empty() && in_flight_.front()->processed_ &&
           in_flight_.front()->failure_.empty()) {
        bool finished = true;
        const int ports = in_flight_.front()->discarded_ ? 0 : static_cast<int>(outputs.size());
        for (int port = 0; port < ports; ++port) {
            const auto items =
                std::min<std::size_t>(outputs_[port].items - emitted_[port], space[port]);
            give(port, items, outputs[port]);
            space[port] -= static_cast<int>(items);
            finished = finished && emitted_[port] == outputs_[port].items;
        }
        if (!finished) {
            return;
        }
        spare_.push_back(std::move(in_flight_.front()));
        in_flight_.pop_front();
        std::fill(emitted_.begin(), emitted_.end(), 0);
    }
}

void frame_block::give(int port, std::size_t items, void*& destination)
{
    const frame& oldest = *in_flight_.front();
    const std::size_t first = emitted_[port];
    const auto moved = [&](std::uint64_t place) {
        const std::uint64_t in = inputs_[0].items;
        return place / in * outputs_[port].items + place % in * outputs_[port].items / in;
    };
    for (tag_t tag : oldest.tags_) {
        const std::size_t place = moved(tag.offset);
        if (place < first || place >= first + items) {
            continue;
        }
        const std::lock_guard lock(mutex_);
        if (pmt::eq(tag.key, length_key_) && pmt::is_integer(tag.value) &&
            pmt::to_long(tag.value) > 0) {
            // Both ends of the packet move, so packets that had no gaps between them get none.
            const std::uint64_t length = moved(tag.offset + pmt::to_long(tag.value)) - place;
            if (length == 0) {
                continue;
            }
            tag.value = pmt::from_long(static_cast<long>(length));
        }
        tag.offset = nitems_written(port) + place - first;
        add_item_tag(port, tag);
    }
    const std::size_t size = outputs_[port].item_size;
    std::memcpy(destination, oldest.outputs_[port].data() + first * size, items * size);
    destination = static_cast<char*>(destination) + items * size;
    emitted_[port] += items;
    produce(port, static_cast<int>(items));
}

} // namespace gr::pnc
