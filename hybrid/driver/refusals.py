"""The paper's GA and the big-M model lack some rules, and never ignore one."""

from dataclasses import replace

from hvrp_exact import big_m_rules
from hvrp_ga import paper
from hybrid.driver.solve_settings import SolveSettings
from instances import Instance
from instances.judging.terms import refuse_terms, terms_of


def fit_for_rules(instance: Instance, settings: SolveSettings) -> SolveSettings:
    """Refuse a part that is asked for and lacks a rule. `auto` keeps clear of such a model."""
    names = list(terms.functions) if (terms := terms_of(instance)) else []
    if settings.uses_paper_ga:
        refuse_terms(names, "the paper's GA", 'use ga="memetic"')
        paper.require_rules(instance)
    if settings.asks_for_big_m:
        refuse_terms(names, "the big-M model", 'use model="auto", without nonlinear')
        if instance.rules or instance.cold_chain:
            big_m_rules.require_rules(instance)
    elif settings.proves and (names or (instance.rules and big_m_rules.lacking_rules(instance))):
        return replace(settings, model="routes")
    return settings
