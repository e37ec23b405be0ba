"""A wing: exercises, the lessons' questions, and homework."""

from .course.checking import check
from .course.copying import copy_course, data_file
from .course.predicting import predict

__all__ = ["check", "copy_course", "data_file", "predict"]
