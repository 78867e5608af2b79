"""Long lists in an address, packed into one parameter.

Streamlit drops an address of more than 1,000 parameters, and a server refuses a very long one.
`assets/long_address.js` packs an address that comes with too many, in the same way.
"""

import hashlib
import json
import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode
from urllib.parse import urlencode

from pages.components.choices import uploads
from pages.components.choices.address import Query

_PACKED, _KEPT = "packed", "packed-token"
_LONGEST_LIST, _LONGEST_PACK = 1_000, 24_000  # characters of the address
_MOST_BYTES = 50 * 2**20  # unpacked
_DAMAGED = (
    "The link's long lists of nodes are damaged, and were not used. Copy the whole link again."
)
_GONE = (
    "The link's lists of nodes were too long for an address, and the server no longer holds them. "
    "Mark the nodes again, or open a study, which keeps them."
)


def packed(query: Query) -> Query:
    """The query with its long lists compressed into one parameter.

    If that is still too long for an address, it is kept on the server, and the query gets a token.
    """
    long = {
        name: texts
        for name, texts in query.items()
        if len(urlencode({name: texts}, doseq=True)) > _LONGEST_LIST
    }
    if not long:
        return query
    rest = {name: texts for name, texts in query.items() if name not in long}
    pack = urlsafe_b64encode(zlib.compress(json.dumps(long).encode())).rstrip(b"=")
    if len(pack) <= _LONGEST_PACK:
        return rest | {_PACKED: [pack.decode()]}
    token = hashlib.blake2b(pack, digest_size=16).hexdigest()
    return rest | {_KEPT: [uploads.keep(uploads.find(token) or uploads.File("", pack, token))]}


def unpacked(query: Query) -> tuple[Query, list[str]]:
    """The query with its packed lists restored, and a message if they are damaged or gone."""
    rest = {name: texts for name, texts in query.items() if name not in (_PACKED, _KEPT)}
    if _KEPT in query and (file := uploads.find(query[_KEPT][-1])) is not None:
        pack = file.data
    elif _PACKED in query:
        pack = query[_PACKED][-1].encode()
    else:
        return rest, [_GONE] * (_KEPT in query)
    try:
        lists = json.loads(
            zlib.decompressobj().decompress(urlsafe_b64decode(pack + b"=="), _MOST_BYTES)
        )
    except (ValueError, zlib.error, RecursionError):
        return rest, [_DAMAGED]
    is_valid = isinstance(lists, dict) and all(
        isinstance(texts, list) and all(isinstance(text, str) for text in texts)
        for texts in lists.values()
    )
    return (rest | lists, []) if is_valid else (rest, [_DAMAGED])
