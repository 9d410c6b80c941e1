"""The committed OpenAPI document. Running this module rewrites it."""

import json

from tests.library_stub import STUB, current_stub
from tests.support import ROOT
from waverisk.api.app import create_app

DOCUMENT = ROOT / "openapi" / "openapi.json"


def current_document():
    return json.dumps(create_app().openapi(), indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    DOCUMENT.write_text(current_document(), encoding="utf-8")
    STUB.write_text(current_stub(), encoding="utf-8")
