from fastapi import APIRouter

router = APIRouter(tags=["Coast and breakwater"])
