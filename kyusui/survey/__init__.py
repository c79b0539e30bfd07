"""The survey: tape distances taken on site, read from CSV, and checked against each other and the plan."""

from kyusui.survey.apply import apply_survey
from kyusui.survey.model import Survey, SurveyedPoint, Tape

__all__ = ["Survey", "SurveyedPoint", "Tape", "apply_survey"]
