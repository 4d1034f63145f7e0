"""A number in a block's dialog follows a slider, or the dialog says that it does not."""

import re

import numpy as np
import pytest
import yaml
from gnuradio import pnc

from helpers import ROOT, run_block

BLOCKS = {
    path.name.removesuffix(".block.yml"): yaml.safe_load(path.read_text())
    for path in sorted((ROOT / "grc").glob("*.block.yml"))
}
FIXED = "A change while the flowgraph runs has no effect on "
RAW_NUMBERS = {"bandwidth", "max_offset", "power_limit", "relay_bits", "theta", "tone", "bursts"}
RAW_NUMBERS |= {"dc", "carrier_leak", "headroom", "backoff"}


def numbers_of(block):
    kinds = {"int", "real", "float", "complex", "int_vector", "real_vector"}
    parameters = block.get("parameters", [])
    return [each for each in parameters if each["dtype"] in kinds or each["id"] in RAW_NUMBERS]


def fixed_labels(block):
    expressions = re.findall(r"\$\{(.*?)\}", " ".join(block["templates"].get("callbacks", [])))
    followed = set(re.findall(r"\w+", " ".join(expressions)))
    return [each["label"] for each in numbers_of(block) if each["id"] not in followed]


def sentence(labels):
    listed = " or ".join(filter(None, [", ".join(labels[:-1]), labels[-1]]))
    return f"{FIXED}{listed}."


@pytest.mark.parametrize("name", BLOCKS)
def test_the_dialog_names_just_the_numbers_that_no_callback_takes(name):
    text, labels = " ".join(BLOCKS[name]["documentation"].split()), fixed_labels(BLOCKS[name])
    assert text.endswith(sentence(labels)) if labels else FIXED not in text


@pytest.mark.parametrize("name", BLOCKS)
def test_every_callback_names_a_method(name):
    templates = BLOCKS[name]["templates"]
    for callback in templates.get("callbacks", []):
        if not callback.startswith("self.set_"):
            made = re.search(r"pnc\.(\w+)\(", templates.get("make") or templates["var_make"])[1]
            method = re.match(r"(?:self\.\$\{id\}\.)?(\w+)", callback)[1]
            assert hasattr(getattr(pnc, made), method), callback


def test_the_virtual_air_takes_all_that_its_callbacks_give():
    air = pnc.VirtualAir()
    callbacks = " ".join(BLOCKS["pnc_virtual_air"]["templates"]["callbacks"])
    names = re.findall(r'"(\w+)":', callbacks)
    air.change(**{name: getattr(pnc.Conditions(), name) for name in names})
    air.close()
    assert len(names) > 20


@pytest.mark.parametrize("changes", [{"rician_k": 9}, {"csi_error": 0.3}, {"coherence": 8}])
def test_a_changed_channel_is_the_one_that_was_made_so(changes):
    def outputs(block):
        return [each.data for each in run_block(block, [np.ones(640, complex)], "cccc")]

    changed = pnc.broadcast_channel(64, 5, 0, "fast")
    changed.change(**changes)
    made = outputs(pnc.broadcast_channel(64, 5, 0, "fast", **changes))
    assert np.array_equal(outputs(changed), made)
    assert not np.array_equal(outputs(pnc.broadcast_channel(64, 5, 0, "fast")), made)


def test_the_noise_variance_of_an_hpnc_demapper_scales_its_llrs():
    link = pnc.Hpnc("qpsk-bpsk", k=32, lambda1=2, lambda2=2)
    y = np.full(link.length, 0.1 + 0.2j)

    def llrs(block):
        own = np.zeros(32, np.uint8)
        return run_block(block, [y, np.ones_like(y), own], "f")[0].data

    changed = pnc.hpnc_demapper(link, "b", soft=True)
    changed.set_noise_var(4)
    made = llrs(pnc.hpnc_demapper(link, "b", soft=True, noise_var=4))
    assert np.array_equal(llrs(changed), made)
    assert not np.array_equal(llrs(pnc.hpnc_demapper(link, "b", soft=True)), made)
