"""The language of a command: that of `--lang`, or else the station's, or else the locale's."""

import os
import re
import sys

import click

from yardwright.base.language import LANGUAGES, current_language, language

_CHOSEN = "yardwright.lang"
_WINDOWS_CHINESE = 0x04


def locale_language() -> str:
    """As gettext reads the environment. Windows sets none of its variables, and is asked for its display language."""
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    if locale in ("C", "POSIX"):
        return "en"
    wishes = [re.split("[-_.@]", wish)[0].lower() for wish in (*os.environ.get("LANGUAGE", "").split(":"), locale)]
    if not any(wishes) and sys.platform == "win32":
        import ctypes

        return "zh" if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == _WINDOWS_CHINESE else "en"
    return next((wish for wish in wishes if wish in LANGUAGES), "en")


def speak(ctx: click.Context, lang: str) -> None:
    """Make this the language of `say` until the command ends."""
    ctx.find_root().with_resource(language(lang))


def is_chosen() -> bool:
    """Whether the user or the station asked for the language, which otherwise differs from one PC to the next."""
    ctx = click.get_current_context(silent=True)
    return bool(ctx and ctx.meta.get(_CHOSEN))


def _choose(ctx: click.Context, _: click.Parameter, lang: str | None) -> str:
    # Click comes to an option that was left out after all that was given, so the case is known by then.
    if not lang and not ctx.resilient_parsing and isinstance(case := ctx.params.get("case"), str):
        from yardwright.app.loading import station_language

        lang = station_language(case)
    if lang:
        ctx.meta[_CHOSEN] = True
        speak(ctx, lang)
    return current_language()


lang_option = click.option(
    "--lang",
    type=click.Choice(LANGUAGES),
    callback=_choose,
    help="English or Chinese.  [default: the station's, or else the locale's]",
)
