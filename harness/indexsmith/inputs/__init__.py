"""The input layer: reads users' files in the forms they come in, checks them, and stores them in the schema `input`."""

from indexsmith.inputs.folder import load_folder
from indexsmith.inputs.report import LoadedFile, LoadReport, SetAsideRow
from indexsmith.inputs.snapshots import read_levels, read_quotes

__all__ = ["LoadReport", "LoadedFile", "SetAsideRow", "load_folder", "read_levels", "read_quotes"]
