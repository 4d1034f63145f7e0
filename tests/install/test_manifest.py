import yaml

from helpers import ROOT

# What grc/core/schema_checker/manifest.py of GNU Radio 3.10.12 allows. Earlier releases have none.
TEXTS = ("title", "version", "brief", "website", "repo", "license", "description", "icon")
LISTS = ("dependencies", "copyright_owner", "gr_supported_version", "tags", "author")
KINDS = dict.fromkeys(TEXTS, str) | dict.fromkeys(LISTS, list) | {"file_format": int}


def test_it_has_the_keys_and_types_of_gnu_radios_schema():
    manifest = yaml.safe_load((ROOT / "MANIFEST.yml").read_text())
    assert {"title", "file_format"} <= manifest.keys()
    assert {key: type(value) for key, value in manifest.items()}.items() <= KINDS.items()
