"""What the engine returns."""

from engine.model.results.base import BaseResult
from engine.model.results.leaders import Result
from engine.model.results.records import Certificate, Outage, StageRecord, Step

__all__ = ["BaseResult", "Certificate", "Outage", "Result", "StageRecord", "Step"]
