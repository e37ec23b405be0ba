"""A wing: exercises, the lessons' questions, and homework."""

from .exercises import Exercise, check
from .lessons import copy_course, data_file
from .predictions import Prediction, predict

__all__ = ["Exercise", "Prediction", "check", "copy_course", "data_file", "predict"]
