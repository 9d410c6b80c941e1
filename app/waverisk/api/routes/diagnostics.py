from fastapi import APIRouter

router = APIRouter(tags=["Choosing a fit"])
