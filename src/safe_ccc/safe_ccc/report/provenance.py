"""What a reader needs to repeat a result: version, command, inputs and parameters."""

import shlex
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path
from urllib.parse import quote

from safe_ccc import __version__
from safe_ccc.parameters.files import format_parameters
from safe_ccc.parameters.settings import Settings
from safe_ccc.report.page import Html, join, section, tag
from safe_ccc_common.files import explaining

PROGRAM, PARAMETER_FILE = "safe-ccc", "parameters.yaml"


def provenance(
    settings: Settings,
    command: Sequence[str],
    sources: Sequence[str | Path] = (),
    repeat: Sequence[str] = (),
) -> Html:
    """`command` is as it was typed. `repeat` does the same given the parameter file alone."""
    facts: dict[str, str] = {"Version": f"{PROGRAM} {__version__}"}
    if command:
        facts["Command"] = _command_line(command)
    if sources:
        sums = (f"{_digest(file)}  {name}" for s in sources for name, file in _files(Path(s)))
        facts["Input, SHA-256"] = tag("pre", "\n".join(sums))
    if repeat:
        facts["Offline, from the file below"] = _command_line([*repeat, "--config", PARAMETER_FILE])
    text = format_parameters(settings.values())
    address = f"data:text/yaml;charset=utf-8,{quote(text, errors='replace')}"
    return section(
        "To repeat it",
        tag("dl", *(join([tag("dt", name), tag("dd", fact)]) for name, fact in facts.items())),
        tag("p", tag("a", f"Save {PARAMETER_FILE}", href=address, download=PARAMETER_FILE)),
        tag("pre", text, css="parameters"),
    )


def as_argument(source: str | Path) -> str:
    """A path that the command line does not take for an option."""
    return f"./{source}" if str(source).startswith("-") else str(source)


def _command_line(words: Sequence[str]) -> Html:
    return tag("pre", shlex.join(words if words[0] == PROGRAM else [PROGRAM, *words]))


def _files(source: Path) -> list[tuple[str, Path]]:
    """Short names and paths. A bag is a folder, and may be named by its metadata file."""
    folder = source.parent if source.name == "metadata.yaml" else source
    if not folder.is_dir():
        return [(source.name, source)]
    inside = sorted(filter(Path.is_file, folder.iterdir()))
    return [(f"{folder.resolve().name}/{file.name}", file) for file in inside]


def _digest(path: Path) -> str:
    with explaining("read", path), path.open("rb") as file:
        digest = sha256()
        while chunk := file.read(1 << 20):
            digest.update(chunk)
    return digest.hexdigest()
