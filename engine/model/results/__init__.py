"""What the engine returns."""

from engine.model.results.base import BaseResult
from engine.model.results.leaders import Result
from engine.model.results.records import Certificate, StageRecord, Step

__all__ = ["BaseResult", "Certificate", "Result", "StageRecord", "Step"]
