"""The paper's results, regenerated, and its claims, tested."""

from hybrid.studies.paper.claims import claims
from hybrid.studies.paper.comparison import compare
from hybrid.studies.paper.plans import plans
from hybrid.studies.paper.tuning import tune

__all__ = ["claims", "compare", "plans", "tune"]
