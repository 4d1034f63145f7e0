"""What to do about a driver's error. The packages are Debian's."""

import importlib
import re

from pnc_launcher.advice import is_conda

from ..link.profile import Radio
from .chain import NoDevice

_PLUTO_MODULE = (
    "Debian 12 has no Soapy module for the Pluto. Type: sudo apt install libsoapysdr-dev "
    "libiio-dev libiio-utils libad9361-dev; git clone https://github.com/pothosware/SoapyPlutoSDR; "
    "cmake -S SoapyPlutoSDR -B pluto; cmake --build pluto; sudo cmake --install pluto"
)
_MODULES = {"lime": "lms7"}
"""The ends of the packages' names, where they differ from the drivers'."""
_UDEV_RULES = {"lime": "limesuite-udev", "bladerf": "libbladerf2", "plutosdr": "libiio-utils"}
_FPGA_IMAGE = (
    "Its FPGA image is missing. Type: sudo apt install bladerf-fpga-hostedxa4 (or xa9, from "
    "contrib), or load Nuand's with: bladeRF-cli -L IMAGE.rbf"
)
_UHD_IMAGES = "Type: sudo apt install uhd-host; sudo uhd_images_downloader"


def _for_no_usrp(radio: Radio) -> str:
    if "addr" in radio.device_keys:
        return (
            "Give this computer's port an address in the radio's network, such as 192.168.10.1/24, "
            "and try uhd_find_devices. It comes with: sudo apt install uhd-host"
        )
    return (
        "UHD finds no USRP on USB without its firmware and the permission to open it. "
        f"{_UHD_IMAGES}; then plug the radio in again, close any program that has it, and try "
        "uhd_find_devices"
    )


def _for_no_soapy_device(radio: Radio) -> str:
    driver = radio.driver
    if driver not in importlib.import_module(f"{__package__}.soapy").installed_drivers():
        if driver == "plutosdr":
            return _PLUTO_MODULE
        package = f"soapysdr-module-{_MODULES.get(driver, driver)}"
        return f"No driver {driver!r} is installed. Type: sudo apt install {package}"
    cure = "Its driver finds no such radio. Check the cable, and close any program that has it"
    if driver in _UDEV_RULES:
        cure += (
            f". For the permission to open it, type: sudo apt install {_UDEV_RULES[driver]}; "
            "sudo adduser $USER plugdev; then log in and plug it in again"
        )
    return f"{cure}. SoapySDRUtil --find, from soapysdr-tools, lists what is there"


def cure_for(radio: Radio, failure: Exception) -> str | None:
    cure = _on_debian(radio, failure)
    if cure and "sudo apt" in cure and is_conda():
        cure += ". These names are Debian's; a conda environment needs conda-forge's drivers"
    return cure


def _on_debian(radio: Radio, failure: Exception) -> str | None:
    error = str(failure)
    if "No devices found" in error:
        return _for_no_usrp(radio)
    if isinstance(failure, NoDevice):
        return _for_no_soapy_device(radio)
    if re.search("uhd_images_downloader|Could not find path for image", error):
        return f"An image for the radio is missing or outdated. {_UHD_IMAGES}"
    if "Insufficient initialization" in error:
        return _FPGA_IMAGE
    if re.search("Unable to create buffer|busy|claim", error, re.IGNORECASE):
        return "Another program has this radio. Close that, or plug the radio in again"
    if radio.driver == "plutosdr" and error.startswith("frequency"):
        return "Whatever its driver states, a stock Pluto tunes only from 325 to 3,800 MHz"
    return None
