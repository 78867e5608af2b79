import hashlib
import zlib
from base64 import urlsafe_b64encode
from urllib.parse import urlencode

import pytest

from pages.components.choices import uploads
from pages.components.choices.packing import packed, unpacked

SHORT = {"network": ["path:n=9"], "forbid": ["2", "3"]}


def test_a_short_address_stays_as_it_is():
    assert packed(SHORT) == SHORT
    assert unpacked(SHORT) == (SHORT, [])


@pytest.mark.parametrize("labels", [120, 1001, 20_000])
def test_lists_of_any_length_fit_in_an_address_and_come_back(labels):
    names = [
        f"é&={hashlib.sha256(bytes(at % 9) + b'%d' % at).hexdigest()[:9]}" for at in range(labels)
    ]
    query = SHORT | {"pick": names, "require": names[::2]}
    short = packed(query)
    assert len(urlencode(short, doseq=True)) < 25_000
    assert sum(map(len, short.values())) == 4
    assert unpacked(short) == (query, [])
    assert packed(query) == short  # or each run would add an entry to the history


def test_lists_that_the_server_has_lost_are_named(monkeypatch):
    query = SHORT | {"pick": [hashlib.sha256(b"%d" % at).hexdigest() for at in range(2000)]}
    short = packed(query)
    monkeypatch.setattr(uploads, "find", lambda _: None)
    rest, [said] = unpacked(short)
    assert (rest, "no longer holds them" in said) == (SHORT, True)


@pytest.mark.parametrize("content", [b"[1]", b'{"pick": [1]}', b'{"pick": "a"}', b"\xff", None])
def test_a_damaged_pack_costs_only_its_own_lists(content):
    whole = urlsafe_b64encode(zlib.compress(content or b'{"pick": ["a", "b"]}')).decode()
    rest, [said] = unpacked(SHORT | {"packed": [whole if content else whole[:15]]})
    assert (rest, "damaged" in said) == (SHORT, True)
