"""What MkDocs adds to the pages: the README as the first, the library's reference, and typeset formulae."""

import html
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.structure.files import File, Files

import waverisk
from waverisk.calculations.framework.base import Result

README = Path(__file__).parents[1] / "README.md"


def on_files(files: Files, config: Any) -> Files:
    index = README.read_text(encoding="utf-8").replace("](docs/", "](")
    files.append(File.generated(config, "index.md", content=index))
    files.append(File.generated(config, "reference.md", content="\n".join(_reference())))
    return files


def on_page_content(page_html: str, **_: Any) -> str:
    """As MathML, which browsers typeset with no script and no download."""

    def typeset(found: re.Match[str]) -> str:
        return convert(html.unescape(found[2]), display="block" if found[1] == "div" else "inline")

    return re.sub(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', typeset, page_html, flags=re.S)


def _reference() -> Iterator[str]:
    yield "# Library reference\n\n[The library](library.md) shows these in use."
    methods = {
        f"result.{name}": getattr(Result, name) for name in ("to_frame", "to_frames", "plot", "to_excel")
    }
    for name, value in ({name: getattr(waverisk, name) for name in waverisk.__all__} | methods).items():
        summary, _, described = (inspect.getdoc(value) or "").partition("\nParameters\n----------\n")
        yield f"\n## `{name}`\n\n{summary}\n"
        if described:
            yield "| Argument | Type | Default | Meaning |\n| --- | --- | --- | --- |"
            texts = dict(re.findall(r"^(\w+)\n((?:    .*\n?)*)", described, re.M))
            for each in inspect.signature(value).parameters.values():
                kind = "A record" if each.name.endswith("files") else _type_of(each.annotation)
                default = "required" if each.default is each.empty else f"`{each.default!r}`"
                meaning = " ".join(texts[each.name].split()).replace("|", "&#124;")
                yield f"| `{each.name}` | {kind} | {default} | {meaning} |"
        elif inspect.isfunction(value):
            signature = inspect.signature(value)
            bare = [
                each.replace(annotation=each.empty)
                for each in signature.parameters.values()
                if each.name != "self"
            ]
            yield f"```python\n{name}{inspect.Signature(bare)}\n```"


def _type_of(annotation: Any) -> str:
    text = re.sub(r"\b(collections\.abc|typing|pydantic\.main)\.", "", inspect.formatannotation(annotation))
    return f"<code>{html.escape(text).replace('|', '&#124;').replace('[', '&#91;')}</code>"
