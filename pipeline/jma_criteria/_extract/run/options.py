"""How a run of `extract` is to go."""

from dataclasses import dataclass, field

from jma_criteria._extract.repair.corrections import Corrections
from jma_criteria._model.choices import ENGINES, LANGUAGES
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase


@dataclass(frozen=True, kw_only=True)
class Options:
    jobs: int | None = 1
    """None for all cores."""
    cache: bool = True
    engine: str = ENGINES[0]
    verify: bool = False
    progress: bool = False
    language: str = LANGUAGES[0]
    """Of the 令和5 → 令和8 report."""
    corrections: Corrections = field(default_factory=Corrections)
    """Those found among the inputs."""

    def __post_init__(self) -> None:
        if self.engine not in ENGINES:
            raise CriteriaError(f"there is no engine named {self.engine}; the engines are {', '.join(ENGINES)}")
        if self.jobs is not None and self.jobs < 1:
            raise CriteriaError(phrase("bad_jobs"))
