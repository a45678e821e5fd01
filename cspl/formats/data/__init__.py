"""The data of a model's params: tables, workbooks, frames, lines of text and JSON."""

from cspl.formats.data.files import Data, data_files, data_paths, is_frame

__all__ = ["Data", "data_files", "data_paths", "is_frame"]
