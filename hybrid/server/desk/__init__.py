"""The endpoints of the planner's page."""

from fastapi import APIRouter

router = APIRouter()
