from importlib import resources

from fastapi import APIRouter, HTTPException, Response

router = APIRouter(include_in_schema=False)

MEDIA_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
FILES = {file.name: file for file in (resources.files("waverisk.api") / "page").iterdir()}


@router.get("/")
def get_page() -> Response:
    return get_page_file("index.html")


@router.get("/page/{name}")
def get_page_file(name: str) -> Response:
    if name not in FILES:
        raise HTTPException(404)
    return Response(FILES[name].read_bytes(), media_type=MEDIA_TYPES[name.rpartition(".")[2]])
