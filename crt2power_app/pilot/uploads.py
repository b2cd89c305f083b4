"""The two jobs on an uploaded pilot. Each yields its result, or the PilotError with the cause."""

import pickle
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..limits import PILOT_COLUMNS
from .loading import PilotError, load_upload
from .results import PilotResult, estimate_pilot
from .sample import sample_file
from .suggestion import Choice, suggest_columns


@dataclass(frozen=True, eq=False)
class Upload:
    name: str
    columns: list[str]
    rows: int
    suggested: Choice
    is_made_up: bool
    packed: bytes = field(repr=False)  # people's data: the PilotFile, in a fraction of its memory


def read_upload(content: bytes, name: str) -> Iterator[Upload | PilotError]:
    try:
        pilot = load_upload(content, name)
    except PilotError as error:
        yield PilotError(str(error))  # without the traceback, which holds the data
        return
    if len(pilot.columns) > PILOT_COLUMNS:
        yield PilotError(f"The file has over {PILOT_COLUMNS:,} columns. Keep only those needed.")
        return
    if is_made_up := content == sample_file():
        pilot.notices.append("These data are made up. Do not plan a real trial on them.")
    packed = zlib.compress(pickle.dumps(pilot), 1)
    yield Upload(pilot.name, pilot.columns, pilot.rows, suggest_columns(pilot), is_made_up, packed)


def estimate_upload(upload: Upload, choice: Choice) -> Iterator[PilotResult | PilotError]:
    try:
        yield estimate_pilot(pickle.loads(zlib.decompress(upload.packed)), choice)
    except PilotError as error:
        yield PilotError(str(error))
