"""`yardwright serve`, and the `shift` commands for keys. Each imports what it needs only when it runs."""

import os
import re
import socket
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from yardwright import Cell, Fault, InputError, Report, Table, hookimpl, say
from yardwright.provisional.commands import (
    budget_of,
    lang_option,
    open_case,
    output_options,
    search_options,
    warn,
)
from yardwright_plugins.log.commands.common import output_for, put_out, searching, shift, with_log
from yardwright_plugins.log.commands.lists import warn_if_long_ago

if TYPE_CHECKING:
    from yardwright_plugins.log.log import Log

KEY = "YARDWRIGHT_KEY"
SHORTEST_GOOD_KEY = 16
FILE = click.Path(exists=True, dir_okay=False)


def _address(context: click.Context, parameter: click.Parameter, url: str | None) -> str:
    if url and not re.fullmatch(r"https?://[\w.:\[\]-]+/?", url, re.ASCII):
        raise click.BadParameter(say("expected an address with no path, such as https://yard.example:8443"))
    return (url or "").rstrip("/")


@click.command(short_help="Serve a log: the desk, the crews' pages and the API.")
@click.argument("case", type=click.Path(), required=False)
@click.option("--log", "path", type=click.Path(), help="The log.  [default: the case's name, with .log]")
@click.option("--host", default="127.0.0.1", help=f"Any other than loopback needs {KEY}.  [default: 127.0.0.1]")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, help="0 takes a free one.  [default: 8000]")
@click.option(
    "--clock",
    type=click.Choice(["wall", "reports"]),
    help="For a new log: now is the time of day, or that of the latest report.  "
    "[default: wall, but reports for a bundled station]",
)
@click.option("--ruleset", metavar="NAME|FILE", help="For a new log: use this ruleset instead of the station's.")
@click.option("--url", callback=_address, help="The address at which phones reach it, as behind a proxy.")
@click.option("--certificate", type=FILE, help="Serve with TLS, with this PEM file.")
@click.option("--private-key", type=FILE, help="The certificate's key, if it is in a file of its own.")
@click.option(
    "--patience",
    type=click.FloatRange(0.1, 3600),
    default=20,
    metavar="SECONDS",
    help="A plugin that is silent for longer counts as hung.  [default: 20]",
)
@search_options
@lang_option
def serve(case: str | None, path: str | None, host: str, port: int, **options: Any) -> None:
    """Serve a log to the dispatcher's desk, the crews, the racks and other systems. If there is none, it is opened
    from CASE. The options of the search hold for every replan too.

    YARDWRIGHT_KEY sets the dispatcher's key. With none, only this machine is served.
    """
    from yardwright.provisional.host import installed
    from yardwright_plugins.desk import app
    from yardwright_plugins.desk.service import Service, Settings
    from yardwright_plugins.log.log import Log

    if not (case or path):
        raise click.UsageError(say("give a case, such as `refinery`, or --log"))
    # Taken out of the environment, so that no plugin and no child process has it.
    context, key = click.get_current_context(), os.environ.pop(KEY, "").strip()
    _check_safety(key, host, options)
    file = Path(path or f"{_name_of(case or '')}.log")
    listener = context.with_resource(_listen(host, port))
    if case and not file.exists():
        _open(case, file, options)
    elif case:
        click.echo(say("{} is there already, so its shift goes on, and {} is not read.", str(file), case))
    installed()  # It brings the plugins' translations.
    log, port = context.with_resource(Log(file)), listener.getsockname()[1]
    if options["clock"] and (options["clock"] == "wall") != log.sites.clock.wall:
        warn(say("a log keeps the clock that it was opened with, so --clock is not used"))
    chosen = context.get_parameter_source("lang") is not click.core.ParameterSource.DEFAULT
    search = {"search": options["search"], **budget_of(options)}
    lang = options["lang"] if chosen else log.language
    service = Service(Settings(file, port, key, options["url"], lang, options["patience"], search), log)
    if not log.sites.clock.wall:
        click.echo(say("This is a rehearsal: its clock moves only with the reports."))
    name = socket.gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = options["url"] or f"{'https' if options['certificate'] else 'http'}://{name}:{port}"
    click.echo(say("The desk is at {} and its log is {}. Ctrl-C ends the service.", f"{address}/", str(file)))
    app.serve(service, listener, options["certificate"], options["private_key"])


def _name_of(case: str) -> str:
    path = Path(case).resolve()
    return path.parent.name if path.is_file() else path.name


def _check_safety(key: str, host: str, options: dict[str, Any]) -> None:
    import ssl

    from yardwright_plugins.desk.guard import is_loopback

    if not key and (options["url"] or not is_loopback(host)):
        cause = say("with no key, only this machine is served; set {} to a long random text", KEY)
        raise InputError(Fault("", "--url" if options["url"] else "--host", cause))
    if not (key.isascii() and key.isprintable()):
        raise InputError(Fault("", KEY, say("a key is sent in a header, so it must be plain ASCII")))
    if 0 < len(key) < SHORTEST_GOOD_KEY:
        warn(say("{} is short enough to be guessed; give it {} random characters or more", KEY, SHORTEST_GOOD_KEY))
    if not (is_loopback(host) or options["certificate"] or options["url"].startswith("https:")):
        warn(say("without TLS, anyone on the network can read the keys; give --certificate"))
    if options["certificate"] or options["private_key"]:
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(
                options["certificate"] or "", options["private_key"]
            )
        except OSError:
            cause = say("expected a certificate and its private key, as PEM files that may be read")
            raise InputError(Fault(options["certificate"] or "", "--certificate", cause)) from None


def _listen(host: str, port: int) -> socket.socket:
    """Before the first plan, so that a port that is taken costs no wait."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = say((error.strerror or str(error)).partition(" (while")[0])
        raise InputError(Fault(f"{host}:{port}", "", say("{}; give another --port or --host", cause))) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _open(case: str, file: Path, options: dict[str, Any]) -> None:
    """A bundled station's day is invented. By the time of day, its trains would be hours overdue."""
    from yardwright.provisional.host import locate
    from yardwright_plugins.log.log import Log

    open_case({"case": case, "ruleset": options["ruleset"]})
    is_bundled = not locate(case).resolve().is_relative_to(Path(case).resolve())
    clock = options["clock"] or ("reports" if is_bundled else "wall")
    with searching(options) as search:
        log = Log.open(case, file, clock=clock, ruleset=options["ruleset"], warn=warn, **search)
    with log:
        warn_if_long_ago(log.now())


@shift.command("key", short_help="Make a key for a crew's or a rack's page.")
@with_log
@click.argument("role", type=click.Choice(["crew", "rack"]))
@click.argument("name", default="")
@click.option("--url", callback=_address, help="The service's address. With it, a link and its QR code are shown.")
@lang_option
def make_key(log: "Log", role: Any, name: str, url: str, **_: Any) -> None:
    """Make a key for the crew of the engine NAME, or for the rack on the track NAME. It is shown only this once."""
    import segno

    from yardwright_plugins.desk import keys

    key, secret = keys.make(log, role, name)
    click.echo(say("Key {} is made. The log keeps only its hash.", key.id), err=True)
    click.echo(keys.link(url, secret) if url else secret)
    if url:
        segno.make_qr(keys.link(url, secret)).terminal(sys.stderr, compact=True)


@shift.command("keys", short_help="List the crews' and the racks' keys, or withdraw one.")
@with_log
@click.option("--withdraw", type=click.IntRange(1), multiple=True, metavar="N", help="Withdraw this key.")
@output_options
def list_keys(log: "Log", withdraw: tuple[int, ...], **options: Any) -> None:
    """List the keys that the desk has handed out. One that is withdrawn stops working at once."""
    from yardwright_plugins.desk import keys

    output = output_for(log, options)
    with log.store.writing():
        for number in withdraw:
            keys.withdraw(log, number)

    def report() -> Report:
        rows: list[list[Cell]] = [[k.id, say(k.role), k.name, k.made, k.withdrawn] for k in keys.listed(log)]
        columns = [say("Key"), say("Page"), say("Name"), say("Made"), say("Withdrawn")]
        return Report(log.site().base.name, tables=[Table("keys", say("Keys"), columns, rows)], main="keys")

    put_out(output, report)


@hookimpl
def commands() -> list[click.Command]:
    return [serve]


@hookimpl
def translations() -> list[Path]:
    return [Path(__file__).parent / "locale"]
