"""HTTP with time-outs, bounded retries and the system's proxies."""

import io
import re
import socket
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime
from time import monotonic, sleep, time
from typing import BinaryIO
from urllib.parse import urlsplit

import requests
from urllib3.exceptions import ConnectTimeoutError

from microzone.errors import DownloadError
from microzone.version import __version__

CONNECT_S = 4.0  # on the first try, and twice as long on later ones
READ_S = 100.0  # Overpass is silent while it searches
ATTEMPTS = 4
FIRST_CONTACTS = 2  # the tries for a host that has never taken a connection
FIRST_WAIT_S = 1.0
LONGEST_WAIT_S = 120.0
MOST_BYTES = 1_000_000_000

Watch = Callable[[int, int | None], None]  # the bytes received, and the bytes expected if known

_BUSY = (408, 429, 500, 502, 503, 504)


class NotFound(DownloadError):
    """The server has no such file."""


class Unreachable(DownloadError):
    """No connection could be made."""


class _Again(Exception):
    """A fault that may pass. `wait_s` is the pause that a busy server asks for, or None if it is not busy."""

    def __init__(self, reason: str, wait_s: float | None = None) -> None:
        self.reason, self.wait_s = reason, wait_s


class _NoContact(_Again):
    """No connection was made."""


class Client:
    """Remembers which hosts cannot be reached, so that a lack of network is not waited for on each file."""

    def __init__(self) -> None:
        self.watch: Watch = lambda done, total: None
        self._session = requests.Session()
        self._session.max_redirects = 8
        self._session.headers.update(
            {"User-Agent": f"microzone/{__version__}", "Accept-Encoding": "identity"}
        )
        self._reached: set[str] = set()
        self._unreachable: dict[str, str] = {}
        self._quiet_until: dict[str, float] = {}

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    @property
    def offline(self) -> bool:
        """A host and its mirror may both be blocked. Three, with none answering, mean there is no network."""
        return not self._reached and len(self._unreachable) >= 3

    @property
    def reached_any(self) -> bool:
        return bool(self._reached)

    def content(self, url: str, *, form: Mapping[str, str] | None = None, quiet_s: float = 0) -> bytes:
        sink = io.BytesIO()
        self.save(url, sink, form=form, most_bytes=MOST_BYTES // 5, quiet_s=quiet_s)
        return sink.getvalue()

    def part(self, url: str, start: int, stop: int) -> tuple[bytes, int]:
        """Some bytes of a file, and the size of the whole."""
        sink = io.BytesIO()
        size = self.save(url, sink, span=(start, stop), most_bytes=stop - start)
        return sink.getvalue(), size

    def save(
        self,
        url: str,
        sink: BinaryIO,
        *,
        form: Mapping[str, str] | None = None,
        span: tuple[int, int] | None = None,
        most_bytes: int = MOST_BYTES,
        quiet_s: float = 0,
    ) -> int:
        """Returns the size of the whole file. A cut transfer goes on from where it stopped, if it may.
        A server that says it is busy is left alone for `quiet_s`, or longer if it asks."""
        host = urlsplit(url).netloc
        if self.offline or host in self._unreachable:
            raise Unreachable(self._unreachable.get(host, "there is no network"))
        self._keep_quiet(host)
        for attempt in range(1, ATTEMPTS + 1):
            try:
                with self._request(url, form, span, sink.tell(), CONNECT_S * min(attempt, 2)) as response:
                    return self._receive(response, sink, span, most_bytes)
            except _Again as again:
                fault = again
            except (requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError):
                fault = _Again("the connection was cut or fell silent")
            except requests.RequestException as error:
                raise DownloadError(f"the request failed ({type(error).__name__})") from None
            never_met = isinstance(fault, _NoContact) and host not in self._reached
            wait_s = 0 if fault.wait_s is None else max(fault.wait_s, quiet_s)
            if attempt >= (FIRST_CONTACTS if never_met else ATTEMPTS) or wait_s > LONGEST_WAIT_S:
                break
            sleep(max(wait_s, FIRST_WAIT_S * 2 ** (attempt - 1)))
        self._quiet_until[host] = monotonic() + wait_s
        if wait_s > LONGEST_WAIT_S:
            raise _asked_to_wait(wait_s)
        reason = fault.reason if never_met else f"{fault.reason}, in {attempt} tries"
        if host in self._reached:
            raise DownloadError(reason)
        self._unreachable[host] = reason
        raise Unreachable(reason)

    def _keep_quiet(self, host: str) -> None:
        """The pause that a server asked for holds for the next file too."""
        left_s = self._quiet_until.get(host, 0) - monotonic()
        if left_s > LONGEST_WAIT_S:
            raise _asked_to_wait(left_s)
        if host in self._quiet_until and left_s > 0:
            sleep(left_s)
        self._quiet_until.pop(host, None)

    def _request(
        self,
        url: str,
        form: Mapping[str, str] | None,
        span: tuple[int, int] | None,
        have: int,
        connect_s: float,
    ) -> requests.Response:
        host = urlsplit(url).netloc
        headers = {"Range": f"bytes={have}-"} if have and not form else {}
        if span:
            headers = {"Range": f"bytes={span[0] + have}-{span[1] - 1}"}
        try:
            if host not in self._reached and not _resolves(url, connect_s):
                raise requests.ConnectTimeout
            response = self._session.request(
                "POST" if form else "GET",
                url,
                data=form,
                headers=headers,
                stream=True,
                timeout=(connect_s, READ_S),
            )
        except requests.ConnectionError as error:
            if reason := _why_unreachable(error, host):
                raise _NoContact(reason) from None
            raise
        self._reached.add(host)
        return response

    def _receive(
        self, response: requests.Response, sink: BinaryIO, span: tuple[int, int] | None, most_bytes: int
    ) -> int:
        _check_status(response)
        length = response.headers.get("Content-Length", "")
        size = int(length) if length.isdecimal() and "Content-Encoding" not in response.headers else None
        if response.status_code == 206:
            given = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", response.headers.get("Content-Range", ""))
            if not given or int(given[1]) != (span[0] if span else 0) + sink.tell():
                raise DownloadError("the server sent another part of the file than was asked for")
            size = int(given[2])
        elif span:
            raise DownloadError("the server or a proxy does not serve parts of a file")
        else:
            sink.seek(0)
            sink.truncate()
        expected = min(span[1], size) - span[0] if span and size is not None else size
        too_long = DownloadError(
            f"the server sends more than the {most_bytes:,} bytes that are allowed for it"
        )
        if (expected or 0) > most_bytes:
            raise too_long
        for chunk in response.iter_content(65_536):
            sink.write(chunk)
            if sink.tell() > most_bytes:
                raise too_long
            if not span:
                self.watch(sink.tell(), expected)
        if sink.tell() < (expected or 0):
            raise _Again("the connection was cut")
        return sink.tell() if size is None else size


def _check_status(response: requests.Response) -> None:
    answer = f"the server answered {response.status_code}"
    if response.status_code in _BUSY:
        raise _Again(f"{answer} (busy)", _seconds(response.headers.get("Retry-After", "")))
    if response.status_code in (404, 410):
        raise NotFound(f"{answer} (not found)")
    if response.status_code not in (200, 204, 206):
        raise DownloadError(f"{answer} (refused)")


def _seconds(retry_after: str) -> float:
    """The header holds a number of seconds or a date."""
    if retry_after.isdecimal():
        return int(retry_after[:6])
    with suppress(ValueError, OverflowError):
        return max(parsedate_to_datetime(retry_after).timestamp() - time(), 0)
    return 0


def _asked_to_wait(wait_s: float) -> DownloadError:
    return DownloadError(f"the server is busy, and asks you to try again in {wait_s / 60:.0f} minutes")


def _why_unreachable(error: requests.ConnectionError, host: str) -> str | None:
    """None if a connection was made and then lost."""
    if isinstance(error, requests.exceptions.ProxyError):
        return "the proxy does not answer or refuses; check HTTPS_PROXY"
    if isinstance(error, requests.exceptions.SSLError) and "CERTIFICATE_VERIFY_FAILED" in str(error):
        return f"the certificate of {host} is not trusted; behind an office firewall, set REQUESTS_CA_BUNDLE"
    cause = getattr(error.args[0], "reason", None) if error.args else None
    if isinstance(error, requests.ConnectTimeout) or isinstance(cause, ConnectTimeoutError):
        return f"{host} cannot be reached"
    return None


def _resolves(url: str, within_s: float) -> bool:
    """Looking up a name has no time-out of its own, and with no network it can hang for a minute."""
    if requests.utils.select_proxy(url, requests.utils.get_environ_proxies(url)):
        return True
    found: list[object] = []

    def look_up() -> None:
        with suppress(OSError):
            found.extend(socket.getaddrinfo(urlsplit(url).hostname, None))

    thread = threading.Thread(target=look_up, daemon=True)
    thread.start()
    thread.join(within_s)
    return bool(found)
