from fastapi import APIRouter

router = APIRouter(tags=["Sea states"])
