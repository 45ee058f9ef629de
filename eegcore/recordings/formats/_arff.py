"""Export to Weka."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eegcore._basics.files import write_text
from eegcore._basics.types import PathArg


def _quoted(text: object) -> str:
    escapes = str.maketrans({"\\": "\\\\", "'": "\\'", "\n": "\\n", "\r": "\\r"})
    return f"'{str(text).translate(escapes)}'"


def write_arff(path: PathArg, features: pd.DataFrame, labels: Any) -> None:
    """Write a table in Weka's ARFF format, at full precision and with the class last."""
    lines = ["@relation eegcore", *(f"@attribute {_quoted(name)} numeric" for name in features)]
    lines += [f"@attribute class {{{','.join(map(_quoted, np.unique(labels)))}}}", "@data"]
    for row, label in zip(features.to_numpy(float).tolist(), labels, strict=True):
        lines.append(",".join([*(repr(v) if np.isfinite(v) else "?" for v in row), _quoted(label)]))
    write_text(Path(path), "\n".join(lines) + "\n")
