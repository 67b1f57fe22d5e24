"""The password, and whose budget of guesses a request spends.

A browser that has given the password holds a signed pass, and with it a budget that nobody else
can spend. A refused one holds an unsigned pass, which tells it from others at its address.
"""

import hmac
import math
import os

from flask import Blueprint, Response, g, request

from callbacks.visitors import client_address, is_over_tls, set_cookie
from gfl_core.hosting import guesses
from gfl_core.hosting.exposure import subscriber
from gfl_core.support.environment import url_prefix
from gfl_core.workspace.home import new_token

_COOKIE = "tailfuse_pass"
routes = Blueprint("password", __name__)


def password_refusal() -> Response | None:
    if not (password := _password()):
        return None
    given = (request.authorization and request.authorization.password) or ""
    counted, held = guesses.Guesses(), request.cookies.get(_COOKIE, "")
    offered = (request.args.get("pass", ""), held)
    signed = next((each for each in offered if _is_signed(counted, each)), None)
    if given:
        budgets = [(guesses.KNOWN_BROWSER, signed)] if signed else _budgets_of_a_stranger(held)
        # Before the password is looked at, so that the answer tells nothing of it.
        if wait := math.ceil(counted.seconds_to_wait(budgets)):
            text = (
                f"Too many wrong passwords came from here. Try again in {wait} s, or ask a "
                f"colleague who is in for a link from {url_prefix()}invitation."
            )
            return Response(text, 429, {"Retry-After": str(wait)}, mimetype="text/plain")
        if hmac.compare_digest(given.encode(), password.encode()):
            if signed != held:
                g.new_pass = _signed(counted, new_token())
            return None
        counted.charge(budgets, given)
    if not held:
        g.new_pass = new_token()
    challenge = {"WWW-Authenticate": 'Basic realm="TailFuse", charset="UTF-8"'}
    text = "Enter the password, with any user name."
    return Response(text, 401, challenge, mimetype="text/plain")


def hand_out_pass(response: Response) -> None:
    if "new_pass" in g:
        set_cookie(response, _COOKIE, g.new_pass)


@routes.get("/invitation")
def invitation() -> Response:
    """For a colleague whose address is shared with a guesser. The password is still asked for."""
    page = f"{'https' if is_over_tls() else 'http'}://{request.host}{url_prefix()}"
    link = f"{page}?pass={_signed(guesses.Guesses(), new_token())}" if _password() else page
    return Response(link, headers={"Cache-Control": "no-store"}, mimetype="text/plain")


def _password() -> str:
    return os.environ.get("TAILFUSE_PASSWORD", "")


def _budgets_of_a_stranger(held: str) -> list[guesses.Budget]:
    address = subscriber(client_address())
    if not held:
        return [(guesses.WITHOUT_COOKIES, address)]
    return [(guesses.NEW_BROWSER, f"{address} {held}"), (guesses.ALL_NEW_BROWSERS, address)]


def _signed(counted: guesses.Guesses, token: str) -> str:
    """A new password ends all passes, so that none can be hoarded to guess it."""
    return f"{token}.{counted.digest(f'pass {token} {_password()}').hex()}"


def _is_signed(counted: guesses.Guesses, offered: str) -> bool:
    expected = _signed(counted, offered.partition(".")[0])
    return offered.isascii() and hmac.compare_digest(offered, expected)
