"""The paired significance test of the studies."""

from collections.abc import Sequence


def signed_rank_p(differences: Sequence[float]) -> float:
    """The two-sided p-value of Wilcoxon's signed-rank test, which leaves out ties.

    An infinite difference ranks above all others.
    """
    from scipy.stats import rankdata, wilcoxon

    if not (differences := [each for each in differences if each]):
        return 1.0
    ranks = rankdata([abs(each) for each in differences])
    signed = [rank if each > 0 else -rank for rank, each in zip(ranks, differences, strict=True)]
    return float(wilcoxon(signed).pvalue)
