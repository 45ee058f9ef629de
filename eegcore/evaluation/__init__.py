"""Splits, scores, alarms, controls, and verdicts on published numbers."""

from eegcore.evaluation._alarms import AlarmRule
from eegcore.evaluation._claims import Claim, judge, published
from eegcore.evaluation._controls import compare_groups, linked_groups, meaningless_label_control
from eegcore.evaluation._plan import SplitPlan, plan_split
from eegcore.evaluation._scores import (
    HeldOut,
    binary_scores,
    hold_out,
    holm,
    paired_test,
    summaries,
)
from eegcore.evaluation._seizure_splits import LeaveOneSeizureOut, TooFewSeizuresError, TrainOnPast
from eegcore.evaluation._weka import WekaPercentageSplit, weka_summary

__all__ = [
    "AlarmRule",
    "Claim",
    "HeldOut",
    "LeaveOneSeizureOut",
    "SplitPlan",
    "TooFewSeizuresError",
    "TrainOnPast",
    "WekaPercentageSplit",
    "binary_scores",
    "compare_groups",
    "hold_out",
    "holm",
    "judge",
    "linked_groups",
    "meaningless_label_control",
    "paired_test",
    "plan_split",
    "published",
    "summaries",
    "weka_summary",
]
