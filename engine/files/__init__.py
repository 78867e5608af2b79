"""Reads networks from files and from objects in memory, and reads and writes studies.

A reader turns a source into a `RawNetwork`, which holds just what the source says. `assemble` then
applies the rules that make it a `Network`. Pages and the command take the tables of formats and
options from here.
"""

from engine.files.candidates import CANDIDATE_OPTIONS, CandidateFile, read_candidates
from engine.files.formats import FORMATS
from engine.files.formulas import inert
from engine.files.pose_lines import PoseLines, pose_lines
from engine.files.raw import Options
from engine.files.reading import Seen, checked_options, is_frame, read, read_with
from engine.files.sample import ROLES, Sample
from engine.files.study import STUDY_ENDING, is_study, read_study, study_bytes
from engine.files.study_goal import saved_goal, with_target_rate
from engine.files.work_list import WORK_LIST

__all__ = [
    "CANDIDATE_OPTIONS",
    "FORMATS",
    "ROLES",
    "STUDY_ENDING",
    "WORK_LIST",
    "CandidateFile",
    "Options",
    "PoseLines",
    "Sample",
    "Seen",
    "checked_options",
    "inert",
    "is_frame",
    "is_study",
    "pose_lines",
    "read",
    "read_candidates",
    "read_study",
    "read_with",
    "saved_goal",
    "study_bytes",
    "with_target_rate",
]
