"""The stored recording's samples, and writers of the files that hold such samples."""

import io
import json
import tarfile
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr

STORED = Path(__file__).parent / "fixtures/relay.sigmf-meta"
SAMPLES = np.fromfile(STORED.with_suffix(".sigmf-data"), "<c8")


def metadata(captures=(), **core):
    document = json.loads(STORED.read_text())
    document["global"].update({f"core:{key}": value for key, value in core.items()})
    document["captures"] = list(captures) or document["captures"]
    return json.dumps(document).encode()


def tar_of(members, compression=""):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode=f"w:{compression}") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return file.getvalue()


def write_meta_sink(path, samples, detached=False, segment=1000, tags=()):
    extra = pmt.dict_add(pmt.make_dict(), pmt.intern("site"), pmt.intern("roof"))
    sink = blocks.file_meta_sink(
        8, str(path), 1e6, 1, blocks.GR_FILE_FLOAT, True, segment, extra, detached
    )
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(samples.tolist(), False, 1, list(tags)), sink)
    graph.run()
    sink.close()
    return path
