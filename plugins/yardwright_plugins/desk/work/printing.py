"""The printed list, with a slip for each crew and rack whose QR code opens its page."""

from html import escape
from urllib.parse import urlencode

import segno

from yardwright import plain, say
from yardwright.provisional.files import current_language
from yardwright_plugins.desk import keys
from yardwright_plugins.desk.work.papers import writer_named
from yardwright_plugins.log.log import Log
from yardwright_plugins.log.papers.printed import printed

_SLIP = (
    "display:inline-block;width:50mm;margin:2mm;padding:3mm;border:0.2mm dashed;text-align:center;break-inside:avoid"
)


def printed_list(log: Log, address: str, with_keys: bool) -> bytes:
    """Paper gets lost, so a code has a key only on request. Without one, it serves a phone that is signed in."""
    outlook = log.outlook()
    page = writer_named(log, "html").write_report(printed(outlook), current_language()) or b""
    slips = []
    for role, names in keys.posts_of(outlook.case.station).items():
        for name in names:
            link, caption = f"{address}/{role}?{urlencode({'name': name})}", f"{say(role)} {name}"
            if with_keys:
                key, secret = keys.make(log, role, name)
                link, caption = keys.link(address, secret), f"{caption} · {say('Key')} {key.id}"
            code = segno.make_qr(link, error="m").svg_data_uri(light="#fff", omitsize=True)
            image = f'<img src="{escape(code)}" alt="" style="width:44mm">'
            slips.append(f'<figure style="{_SLIP}">{image}<figcaption>{escape(plain(caption))}</figcaption></figure>')
    title = escape(say("Pages for crews and racks"))
    section = f'<section class="table" id="slips"><h2>{title}</h2>{"".join(slips)}</section>\n</body>'
    return page.replace(b"</body>", section.encode())
