"""Recognise a returning browser by a cookie, to tell it from one that was sent its address.

The cookie is a random token, which is in no address. It lasts until the browser is closed.
"""

import re
import secrets

import streamlit as st

_COOKIE = "leaders-visitor"
_TOKEN = re.compile(r"[\w-]{22}", re.ASCII)


def token() -> str:
    """The token that this browser came with, or a new one."""
    if "visitor" not in st.session_state:
        given = _cookie()
        is_valid = isinstance(given, str) and _TOKEN.fullmatch(given)
        st.session_state["visitor"] = given if is_valid else secrets.token_urlsafe(16)
    return str(st.session_state["visitor"])


def cookie_script() -> str:
    """HTML that has the browser bring its `token` to the next visit."""
    return f'<script>document.cookie = "{_COOKIE}={token()}; path=/; SameSite=Strict"</script>'


def _cookie() -> object:
    return st.context.cookies.get(_COOKIE)
