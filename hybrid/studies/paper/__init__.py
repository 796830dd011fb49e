"""The paper's results, regenerated, and its claims, tested."""

from hybrid.studies.paper.claims import claims
from hybrid.studies.paper.comparison import compare
from hybrid.studies.paper.extended_cases import extended_cases
from hybrid.studies.paper.extensions import extensions
from hybrid.studies.paper.published_plans import plans
from hybrid.studies.paper.tuning import tune

__all__ = ["claims", "compare", "extended_cases", "extensions", "plans", "tune"]
