"""A wing: exercises, the lessons' questions, and homework."""

from .course import copy_course, data_file
from .exercises import Exercise, check
from .predictions import Prediction, predict

__all__ = ["Exercise", "Prediction", "check", "copy_course", "data_file", "predict"]
