"""A base for Python blocks that put out whole arrays of complex samples."""

from collections import deque
from collections.abc import Mapping, Sequence

import numpy as np
import pmt
from gnuradio import gr

from ... import _native
from ...support.checks import Samples
from .lifetime import KeptWhileConnected

WORK_DONE = -1


class QueuedBlock(KeptWhileConnected, gr.basic_block):
    """One input. It is not read while output waits, which bounds the queue and drains it at the
    end of input."""

    largest_take: int | None = None
    """Output waits for the whole of a `take`, so a block in a hurry takes little at a time."""

    def __init__(self, name: str, outputs: int, inputs: int = 1) -> None:
        super().__init__(name, [np.complex64] * inputs, [np.complex64] * outputs)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._queue: deque[tuple[Sequence[Samples], Mapping[str, pmt.pmt_base]]] = deque()
        self.items_queued = 0
        self.failure: Exception | None = None
        self._has_started = self._has_finished = False

    def start(self) -> bool:
        if self._has_started:
            self._queue.clear()
            self.items_queued, self.failure, self._has_finished = 0, None, False
            self.restart()
        self._has_started = True
        return True

    def restart(self) -> None:
        """Forgets the stream so far. The scheduler empties its buffers at every start, also on
        unlock."""

    def finish(self) -> None:
        """Called once at the end of input. It may still `put`."""

    def warn(self, text: str) -> None:
        gr.logger(self.name()).warn(text)

    def fail(self, error: Exception) -> None:
        """Ends the block."""
        self.failure = error
        gr.logger(self.name()).error(str(error))

    def take(self, samples: Samples) -> None:
        """Handles new input, and calls `put` for any output."""
        raise NotImplementedError

    def put(self, arrays: Sequence[Samples], /, **tags: pmt.pmt_base) -> None:
        """One array per output, all of one length; the tags go on their first items."""
        self._queue.append((arrays, tags))
        self.items_queued += arrays[0].size

    def _must_finish(self) -> bool:
        return not self._has_finished and _native.input_has_ended(self.gateway)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [0 if self._queue or self.failure or self._must_finish() else 1]

    def general_work(self, inputs: Sequence[Samples], outputs: Sequence[Samples]) -> int:
        if self.failure:
            return WORK_DONE
        try:
            if not self._queue and inputs[0].size:
                self.take(taken := inputs[0][: self.largest_take])
                self.consume(0, taken.size)
            elif not self._queue and self._must_finish():
                self._has_finished = True
                self.finish()
        except (ValueError, OSError, RuntimeError) as error:
            self.fail(error)
        return WORK_DONE if self.failure else self._write(outputs)

    def _write(self, outputs: Sequence[Samples]) -> int:
        written = 0
        while self._queue and written < outputs[0].size:
            arrays, tags = self._queue.popleft()
            count = min(arrays[0].size, outputs[0].size - written)
            for port, array in enumerate(arrays):
                outputs[port][written : written + count] = array[:count]
                for key, value in tags.items():
                    offset = self.nitems_written(port) + written
                    self.add_item_tag(port, offset, pmt.intern(key), value)
            if count < arrays[0].size:
                self._queue.appendleft(([array[count:] for array in arrays], {}))
            written += count
        return written
