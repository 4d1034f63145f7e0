"""A link's key, from its file."""

from ...support.files import StrPath, decode_text, read_limited

SHORTEST_KEY, LARGEST_FILE = 16, 2**20


def read_key(path: StrPath) -> bytes:
    """Of a text, the words alone count, so that it may be saved again by any editor."""
    key = read_limited(path, LARGEST_FILE)
    words = " ".join(decode_text(key).split())
    if words.isprintable() and "\ufffd" not in words:
        key = words.encode()
    if len(key) < SHORTEST_KEY:
        raise ValueError(
            f"the key in {path} has fewer than {SHORTEST_KEY} bytes; "
            "make one with: head -c 32 /dev/urandom | base64"
        )
    return key
