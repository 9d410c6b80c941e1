from fastapi import APIRouter

router = APIRouter(tags=["Design height"])
