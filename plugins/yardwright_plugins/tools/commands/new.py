"""What `new-pack` and `new-station` share: filling in a folder of templates."""

import json
from pathlib import Path

TEMPLATES = Path(__file__).parent.parent / "templates"


def filled_in(template: str, **values: object) -> dict[str, str]:
    """Each file's text by its path. In a path, a value's name in capitals stands for the value."""
    from jinja2 import StrictUndefined, Template

    files = {}
    for file in sorted((TEMPLATES / template).rglob("*.jinja")):
        path = file.relative_to(TEMPLATES / template).with_suffix("").as_posix()
        for key, value in values.items():
            path = path.replace(key.upper(), str(value))
        source = Template(file.read_text("utf-8"), undefined=StrictUndefined, keep_trailing_newline=True)
        files[path] = source.render(values)
    return files


def station_files(name: str) -> dict[str, str]:
    return filled_in("station", title=json.dumps(f"{name} (invented)", ensure_ascii=False))
