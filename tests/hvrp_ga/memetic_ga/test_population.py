from hvrp_ga.memetic_ga.population import Population
from hvrp_ga.sisr.annealer import Individual
from instances.problem.plan import Tour


def plan(cost, *nodes):
    return Individual(cost, (Tour(0, nodes),))


def test_a_twin_replaces_only_a_worse_plan_and_the_worst_leaves():
    population = Population(2)
    for member in (plan(5, 1, 2, 3, 4), plan(6, 4, 3, 2, 1), plan(9, 2, 1, 4, 3)):
        population.add(member)
    assert [member.cost for member in population.members] == [5, 9]
    population.add(plan(4, 4, 3, 2, 1))
    assert [member.cost for member in population.members] == [4, 9]
    population.add(plan(7, 1, 3, 2, 4))
    assert [member.cost for member in population.members] == [4, 7]
