from fastapi import APIRouter

from waverisk.api.routes import breakwater, hurricane, waves

router = APIRouter()
for subject in (hurricane, waves, breakwater):
    router.include_router(subject.router)
